package org.mcprox.mixed.internal.fitting;

import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.internal.Streams;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.mixed.internal.sampled.SampledLikelihood;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Stopped;
import org.mcprox.solver.internal.newton.NewtonSolver;

/** Runs the automatic solver on one likelihood, with care for the stationary point at sigma = 0. */
final class Solves implements AutoCloseable {
  private final Problem problem;
  private final SolverContext context;
  final MixedLikelihood likelihood;

  /** Gives log-likelihoods wherever it is feasible, even in a sampled fit. */
  private final @Nullable ExactLikelihood quadrature;

  Solves(Problem problem, MixedData data) {
    this.problem = problem;
    context = problem.run.context();
    quadrature =
        ExactLikelihood.obstacle(data).isPresent()
            ? null
            : new ExactLikelihood(data, problem.workers(), context.monitor(), problem::label);
    likelihood =
        problem.exact && quadrature != null
            ? quadrature
            : new SampledLikelihood(data, problem.run.backend(), context.monitor(), problem::label);
  }

  /** One solve, which never starts near a zero standard deviation. */
  Solution solve(Penalty penalty, SparseVector start, Goal goal) {
    return NewtonSolver.solve(
        context, likelihood, penalty, problem.factors.restart(start), goal, this::hopeless);
  }

  private @Nullable String hopeless(SparseVector theta) {
    int term = problem.factors.runaway(theta);
    return term < 0 ? null : "Not converged. " + Preparation.runaway(problem, term);
  }

  /**
   * A solve that will be reported. A standard deviation that ends near zero is sent off again if
   * the likelihood is at a saddle there, and is set to zero if the tolerance cannot tell it from
   * it.
   */
  Solution answer(Penalty penalty, SparseVector start, Goal goal) {
    Solution solution = solve(penalty, start, goal);
    SparseVector turned =
        solution.status() == Status.CONVERGED ? problem.factors.turn(solution.theta()) : null;
    if (turned != null) {
      Solution again = solve(penalty, turned, goal);
      solution = again.status() == Status.CONVERGED ? again : solution;
    }
    for (int attempt = 1; solution.status() == Status.CONVERGED; attempt++) {
      int[] small = problem.factors.nearZero(solution.theta());
      double[] theta = solution.theta().toDense();
      double[][] curvature = small.length == 0 ? null : information(theta, small);
      if (curvature == null) {
        break;
      }
      int[] saddles =
          IntStream.range(0, small.length)
              .filter(i -> curvature[i][i] < 0)
              .map(i -> small[i])
              .toArray();
      if (saddles.length > 0 && attempt <= 2) {
        solution =
            solve(penalty, problem.factors.lift(solution.theta(), saddles, 1.5 * attempt), goal);
        continue;
      }
      double slack = (problem.exact ? 1 : 5) * goal.tolerance() * goal.tolerance();
      for (int i = 0; i < small.length; i++) {
        if (Math.abs(curvature[i][i]) * theta[small[i]] * theta[small[i]] / 2 < slack) {
          theta[small[i]] = 0;
        }
      }
      return new Solution(
          SparseVector.dense(theta).on(solution.theta().indices()),
          solution.status(),
          solution.verdict(),
          solution.gap());
    }
    return solution;
  }

  /** Null if the run was stopped before it was known, as are those below. */
  @Nullable LogLikelihood logLikelihood(double[] theta, double error) {
    if (quadrature != null) {
      double value = quadrature.logLikelihood(theta, 0, 0).value();
      return Double.isNaN(value) ? null : new LogLikelihood(value, 0);
    }
    return problem.run.logLikelihood(
        stream -> {
          MixedLikelihood.Marginal marginal = likelihood.logLikelihood(theta, error, stream);
          return new LogLikelihood(marginal.value(), marginal.standardError());
        });
  }

  /** Whether quadrature, if it is used, has all the nodes that it wants at theta. */
  boolean isAccurate(double[] theta) {
    return quadrature == null || quadrature.isAccurate(theta);
  }

  double @Nullable [][] information(double[] theta, int[] coordinates) {
    State state =
        stage(
            stream ->
                new State().put("information", likelihood.information(theta, coordinates, stream)));
    return state == null ? null : state.matrix("information");
  }

  MixedLikelihood.@Nullable Effects effects(double[] theta) {
    State state =
        stage(
            stream -> {
              MixedLikelihood.Effects effects = likelihood.effects(theta, stream);
              return new State().put("means", effects.means()).put("sds", effects.sds());
            });
    return state == null
        ? null
        : new MixedLikelihood.Effects(state.matrix("means"), state.matrix("sds"));
  }

  /** The gradient on all coordinates, well enough to start a path from. */
  double @Nullable [] gradient(SparseVector theta) {
    State state =
        stage(
            stream -> {
              likelihood.begin(theta, Streams.child(stream, 0));
              SparseVector gradient =
                  likelihood.gradient(theta, 4 * likelihood.firstBatch(), Streams.child(stream, 1));
              return new State().put("gradient", gradient.toDense());
            });
    return state == null ? null : state.doubles("gradient");
  }

  private @Nullable State stage(LongFunction<State> work) {
    try {
      return context.checkpoints().stage((stream, progress) -> work.apply(stream));
    } catch (Stopped stop) {
      return null;
    }
  }

  @Override
  public void close() {
    likelihood.close();
  }
}
