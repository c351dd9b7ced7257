package org.mcprox.network;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;

/** The warm starts of one set of rows along a path, and the scores of its refits. */
final class PathTrack {
  /**
   * Drafts this rough rank supports as well as exact ones, since their known shortfall is added.
   */
  private static final double TOLERANCE = 0.2;

  private static final double SAMPLES_PER_ROW = 100;

  private final NetworkLikelihood training;
  private final NetworkLikelihood scoring;
  private SparseVector penalized;
  private SparseVector refit;
  private LogLikelihood atRefit;
  private double shortfall;

  /** The refits are scored on the second set of rows, which may be the first. */
  PathTrack(NetworkLikelihood training, NetworkLikelihood scoring) {
    this.training = training;
    this.scoring = scoring;
    penalized = training.layout.independent();
    refit = penalized;
    atRefit =
        new LogLikelihood(
            ExactLikelihood.of(training.layout.energy(refit), scoring.observations, 0), 0);
  }

  SparseVector penalized() {
    return penalized;
  }

  SparseVector refit() {
    return refit;
  }

  /** Fits the next lambda, and says whether that succeeded. */
  boolean advance(double lambda, Run run) {
    Solution solution = training.penalized(lambda, penalized, draft("path", run));
    if (solution.status().isComplete()) {
      penalized = solution.theta();
    }
    return solution.status().isComplete();
  }

  /** The log-likelihood of the refit on the present support, or null if that could not be had. */
  @Nullable LogLikelihood score(Run run, boolean first) {
    if (first || !Arrays.equals(training.freeIn(penalized), refit.indices())) {
      Solution solution =
          training.refit(penalized, refit, NetworkPenalty.WEAK_RIDGE, draft("path refit", run));
      LogLikelihood value =
          solution.status().isComplete()
              ? scoring.at(solution.theta(), refit, atRefit, 2, SAMPLES_PER_ROW)
              : null;
      if (value == null) {
        return null;
      }
      refit = solution.theta();
      atRefit = value;
      shortfall = solution.gap() * scoring.observations.total / training.observations.total;
    }
    return new LogLikelihood(
        atRefit.value() + (atRefit.isExact() && shortfall < 1e-2 ? 0 : shortfall),
        atRefit.standardError());
  }

  private static Goal draft(String stage, Run run) {
    return Goal.draft(stage, Math.max(TOLERANCE, run.settings().solver().tolerance()));
  }
}
