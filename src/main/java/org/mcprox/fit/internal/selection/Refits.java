package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;

/** Drafts of a support's maximum, for the path and the search to compare. */
final class Refits {
  private Refits() {}

  static List<Integer> key(SparseVector refit) {
    return Arrays.stream(refit.indices()).boxed().toList();
  }

  /**
   * Refits on one set of rows and scores on another, which may be the same. Null if that failed.
   */
  static @Nullable Scored scored(
      Run run,
      Likelihood training,
      Likelihood judge,
      SparseVector start,
      @Nullable Scored near,
      Goal goal) {
    Solution refit = training.refit(start, true, goal.onSupport());
    run.monitor().check();
    if (!refit.converged()) {
      return null;
    }
    LogLikelihood value =
        judge.at(goal.stage().part("likelihood"), refit.theta(), near, goal.tolerance());
    // Noise leaves a draft below the maximum by a known amount, on average.
    double shortfall =
        refit.shortfall() * judge.terms().observations() / training.terms().observations();
    double spread = shortfall * Math.min(0.5, 2 / Math.sqrt(start.size()));
    return Double.isNaN(value.value())
        ? null
        : new Scored(
            refit.theta(),
            new LogLikelihood(value.value() + shortfall, Math.hypot(value.standardError(), spread)),
            refit.strain());
  }
}
