package org.mcprox.solver.internal;

import org.jspecify.annotations.Nullable;
import org.mcprox.penalty.internal.CoordinatePenalty;

/**
 * A function as the automatic solver sees it: a summed negative log-likelihood, with a metric near
 * its Hessian. Every method that draws counts its samples on the monitor, and in long work calls
 * {@link Monitor#check}. Exact problems ignore the numbers of samples.
 */
public interface CurvedProblem extends SampledFunction {
  /**
   * What is known at one point, on its working set. The arrays must not change afterwards.
   *
   * @param replicates independent estimates of the gradient, equally good: one if exact, else 16 or
   *     so. Replicate r comes from the same chains in every call, so that slow mixing shows.
   * @param samples how many were used in all, which may be more than were asked for
   * @param metric positive definite; it may be one from an earlier point nearby
   * @param mismatch the share of the gap that a full step in this metric may leave: the mean
   *     squared relative error of its eigenvalues, from about 0.01 for a Hessian to 1 for a guess
   * @param value f if it is known exactly, else NaN
   */
  record Estimate(
      double[][] replicates, long samples, Metric metric, double mismatch, double value) {}

  /**
   * A look at the coordinates outside a working set: see {@link Candidates}.
   *
   * @param workingSet the ascending coordinates to work on next: the non-zeros, the unpenalized,
   *     and those that are near to leaving zero, noise allowed for
   * @param gain how far the objective would fall by freeing the coordinates that were outside,
   *     counting only what exceeds their noise
   */
  record Scan(int[] workingSet, double gain) {}

  /** Told after {@link #begin} what the solve is to reach, for a sampler that depends on that. */
  default void aim(SparseVector start, double tolerance) {}

  Estimate estimate(SparseVector theta, long samples, long stream);

  /** Called with theta near the point of the last estimate, or right after {@link #begin}. */
  Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, long stream);

  /** Samples that give a usable step far from the minimum. */
  long firstBatch();

  /**
   * About how many samples this tolerance should take if all goes well. The solver samples harder
   * at 30 times as many, and gives up at 1000 times.
   */
  double usualSamples(double tolerance);

  /** The longest first step to trust, in the metric. */
  default double firstRadius() {
    return Double.POSITIVE_INFINITY;
  }

  /** How much of this step the model's curvature allows, up to 1. */
  default double safeFraction(SparseVector theta, double[] step) {
    return 1;
  }

  /**
   * As {@link #estimate}, from chains with other starts, burnt in for longer when there are more
   * samples. The usual chains stay as they are. Null where there are no chains to get stuck.
   */
  default @Nullable Estimate estimateAfresh(SparseVector theta, long samples, long stream) {
    return null;
  }

  /** Turns to a sampler that mixes better at more cost, and says whether there was one left. */
  default boolean sampleHarder() {
    return false;
  }
}
