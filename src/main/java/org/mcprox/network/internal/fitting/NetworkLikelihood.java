package org.mcprox.network.internal.fitting;

import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.exact.ExactLogLikelihood;
import org.mcprox.network.internal.likelihood.EnumeratedObjective;
import org.mcprox.network.internal.likelihood.LikelihoodIntegral;
import org.mcprox.network.internal.likelihood.NetworkObjective;
import org.mcprox.network.internal.likelihood.SampledObjective;
import org.mcprox.network.internal.likelihood.ScheduledObjective;
import org.mcprox.network.internal.likelihood.StandardErrors;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkPenalty;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.newton.NewtonSolver;
import org.mcprox.solver.internal.scheduled.ScheduledSolver;

/** One set of rows under one layout: what is solved on it, and its log-likelihood. */
final class NetworkLikelihood implements AutoCloseable {
  final Layout layout;
  final Observations observations;

  private final Run run;
  private final boolean exact;
  private final NetworkObjective problem;

  NetworkLikelihood(Run run, Layout layout, Observations observations, boolean exact) {
    this.run = run;
    this.layout = layout;
    this.observations = observations;
    this.exact = exact;
    problem =
        exact
            ? new EnumeratedObjective(layout, observations, run.backend(), run.monitor())
            : new SampledObjective(layout, observations, run.backend(), run.monitor());
  }

  Solution penalized(double lambda, SparseVector start, Goal goal) {
    return NewtonSolver.solve(
        run.context(),
        problem,
        NetworkPenalty.lasso(layout, lambda * observations.total),
        start,
        goal);
  }

  /** With no lasso, on the start's working set. */
  Solution refit(SparseVector start, double ridge, Goal goal) {
    return NewtonSolver.solve(
        run.context(), problem, NetworkPenalty.ridge(layout, ridge), start, goal.onSupport());
  }

  boolean isExact() {
    return exact;
  }

  /** The coordinates that a refit estimates. */
  int[] freeIn(SparseVector selected) {
    return layout.family.penalizesFields()
        ? selected.support()
        : Vectors.union(selected.support(), layout.fieldCoordinates());
  }

  /** The paper's algorithm, from zero. */
  Solution scheduled(double lambda, long firstBatch) {
    NetworkPenalty penalty = NetworkPenalty.boxedLasso(layout, lambda);
    SparseVector zero = layout.independent().on(new int[0]);
    if (problem instanceof EnumeratedObjective enumerated) {
      return ScheduledSolver.solve(run.context(), enumerated, penalty, zero);
    }
    try (ScheduledObjective sampled =
        new ScheduledObjective(
            layout, observations, lambda, firstBatch, run.backend(), run.monitor())) {
      return ScheduledSolver.solve(run.context(), sampled, penalty, zero);
    }
  }

  /** Exact if that is quick, else from so many samples a row. Null if the run was stopped. */
  @Nullable LogLikelihood at(SparseVector theta, double samplesPerRow) {
    SparseVector base = layout.independent();
    double value = ExactLogLikelihood.of(layout.energy(base), observations, 0);
    return at(theta, base, new LogLikelihood(value, 0), 16, samplesPerRow);
  }

  /** As above, building on the value at a point nearby. */
  @Nullable LogLikelihood at(
      SparseVector theta,
      SparseVector base,
      LogLikelihood atBase,
      int intervals,
      double samplesPerRow) {
    return run.logLikelihood(
        stream -> {
          double value =
              ExactLogLikelihood.of(
                  layout.energy(theta),
                  observations,
                  exact ? Double.POSITIVE_INFINITY : EnumeratedObjective.QUICK);
          if (!Double.isNaN(value) || !(problem instanceof SampledObjective sampled)) {
            return new LogLikelihood(value, 0);
          }
          long samples = (long) (samplesPerRow * observations.total);
          LogLikelihood change =
              LikelihoodIntegral.between(sampled, base, theta, intervals, samples, stream);
          return new LogLikelihood(
              atBase.value() + change.value(),
              Math.hypot(atBase.standardError(), change.standardError()));
        });
  }

  /** From the minimum at this lambda. Null if the run was stopped. */
  @Nullable Pruning prune(SparseVector minimum, double lambda, double price) {
    NetworkPenalty penalty = NetworkPenalty.lasso(layout, lambda * observations.total);
    return pruning(stream -> Pruning.atMinimum(problem, minimum, penalty, price, stream));
  }

  /** From any point, likewise. */
  @Nullable Pruning pruneNear(SparseVector theta, double price) {
    return pruning(stream -> Pruning.near(problem, theta, price, stream));
  }

  private @Nullable Pruning pruning(LongFunction<Pruning> work) {
    State result = run.stage(stream -> work.apply(stream).save());
    return result == null ? null : Pruning.restore(result);
  }

  /** Whether a refit clearly lacks an edge, other than those that have been judged. */
  boolean lacksEdge(SparseVector refit, int[] judged, double price) {
    ScoreBounds bounds = new ScoreBounds(layout, observations, judged, price);
    State result =
        run.stage(
            stream -> {
              problem.begin(refit, Streams.child(stream, 0));
              long samples = 4 * problem.firstBatch();
              return new State()
                  .put(
                      "gain",
                      problem.scan(refit, bounds, samples, Streams.child(stream, 1)).gain());
            });
    return result != null && result.number("gain") > 0;
  }

  /** The standard errors of theta's working set; none if they cannot be had. */
  double[] standardErrors(SparseVector theta, double ridge) {
    State result =
        run.stage(
            stream ->
                new State()
                    .put(
                        "errors", StandardErrors.of(problem, run.backend(), theta, ridge, stream)));
    return result == null ? new double[0] : result.doubles("errors");
  }

  @Override
  public void close() {
    problem.close();
  }
}
