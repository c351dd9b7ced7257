package org.mcprox.mixed.internal.fitting;

import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.mixed.internal.sampled.SampledLikelihood;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.newton.NewtonSolver;

/** What is integrated over the random effects of one set of rows, each as a stage of the run. */
final class Integrals implements AutoCloseable {
  final MixedData data;
  final MixedLikelihood likelihood;
  private final PreparedDesign problem;
  private final Run run;

  /** Gives log-likelihoods wherever it is feasible, even in a sampled fit. */
  private final @Nullable ExactLikelihood quadrature;

  Integrals(PreparedDesign problem, MixedData data) {
    this.problem = problem;
    this.data = data;
    run = problem.run;
    quadrature =
        ExactLikelihood.obstacle(data).isPresent()
            ? null
            : new ExactLikelihood(data, problem.workers(), run.monitor(), problem::label);
    likelihood =
        problem.exact && quadrature != null
            ? quadrature
            : new SampledLikelihood(data, run.backend(), run.monitor(), problem::label);
  }

  /** One solve, which gives up once some effect's standard deviation passes the limit. */
  Solution solve(Penalty penalty, SparseVector start, Goal goal, double largestSd) {
    return NewtonSolver.solve(
        run.context(),
        likelihood,
        penalty,
        start,
        goal,
        theta -> {
          int term = problem.factors.runaway(theta, largestSd);
          return term < 0 ? null : "Not converged. " + FitChecks.runaway(problem, term);
        });
  }

  /** One solve, which never starts near a zero standard deviation. */
  Solution solve(Penalty penalty, SparseVector start, Goal goal) {
    return solve(penalty, problem.factors.restart(start), goal, Factors.LARGEST_SD);
  }

  LogLikelihood logLikelihood(Stage stage, double[] theta, double error) {
    return run.logLikelihood(
        stage,
        stream -> {
          MixedLikelihood.Marginal marginal =
              (quadrature == null ? likelihood : quadrature).logLikelihood(theta, error, stream);
          return new LogLikelihood(marginal.value(), marginal.standardError());
        });
  }

  /** Whether quadrature, if it is used, has all the nodes that it wants at theta. */
  boolean isAccurate(double[] theta) {
    return quadrature == null || quadrature.isAccurate(theta);
  }

  double[][] information(Stage stage, double[] theta, int[] coordinates) {
    return run.stage(
            stage,
            stream ->
                new State().put("information", likelihood.information(theta, coordinates, stream)))
        .matrix("information");
  }

  MixedLikelihood.Effects effects(Stage stage, double[] theta) {
    State state =
        run.stage(
            stage,
            stream -> {
              MixedLikelihood.Effects effects = likelihood.effects(theta, stream);
              return new State().put("means", effects.means()).put("sds", effects.sds());
            });
    return new MixedLikelihood.Effects(state.matrix("means"), state.matrix("sds"));
  }

  double[] score(Stage stage, double[] theta, double error) {
    return run.stage(
            stage, stream -> new State().put("score", likelihood.score(theta, error, stream)))
        .doubles("score");
  }

  @Override
  public void close() {
    likelihood.close();
  }
}
