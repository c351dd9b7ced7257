package org.mcprox.network.internal.fitting;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.network.internal.exact.ExactLogLikelihood;
import org.mcprox.network.internal.model.NetworkPenalty;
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

  private final Run run;
  private final NetworkLikelihood training;
  private final NetworkLikelihood scoring;
  private SparseVector penalized;
  private SparseVector refit;
  private LogLikelihood atRefit;
  private double shortfall = Double.NaN;

  /** The refits are scored on the second set of rows, which may be the first. */
  PathTrack(Run run, NetworkLikelihood training, NetworkLikelihood scoring) {
    this.run = run;
    this.training = training;
    this.scoring = scoring;
    penalized = training.layout.independent();
    refit = penalized;
    atRefit =
        new LogLikelihood(
            ExactLogLikelihood.of(training.layout.energy(refit), scoring.observations, 0), 0);
  }

  /** The lasso estimate, on the coordinates that a refit would estimate. */
  SparseVector penalized() {
    return penalized.on(training.freeIn(penalized));
  }

  SparseVector refit() {
    return refit;
  }

  /** Fits the next lambda, and says whether that succeeded. */
  boolean advance(double lambda) {
    Solution solution = training.penalized(lambda, penalized, draft("path"));
    if (solution.status().isComplete()) {
      penalized = solution.theta();
    }
    return solution.status().isComplete();
  }

  /** The log-likelihood of the refit on a start's working set, or null if it could not be had. */
  @Nullable LogLikelihood score(SparseVector start) {
    if (Double.isNaN(shortfall) || !Arrays.equals(start.indices(), refit.indices())) {
      Solution solution = training.refit(start, NetworkPenalty.WEAK_RIDGE, draft("path refit"));
      LogLikelihood value =
          solution.status().isComplete()
              ? scoring.at(solution.theta(), refit, atRefit, 2, SAMPLES_PER_ROW)
              : null;
      if (value == null) {
        return null;
      }
      refit = solution.theta();
      atRefit = value;
      shortfall =
          training.isExact()
              ? 0
              : solution.gap() * scoring.observations.total / training.observations.total;
    }
    return new LogLikelihood(
        atRefit.value() + shortfall, Math.hypot(atRefit.standardError(), shortfall / 4));
  }

  private Goal draft(String stage) {
    return Goal.draft(stage, Math.max(TOLERANCE, run.settings().solver().tolerance()));
  }
}
