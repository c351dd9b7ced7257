package org.mcprox.solver.internal.blocks;

import org.mcprox.solver.internal.Resumable;

/**
 * A mean negative log-likelihood of millions of floats. They are laid out as equal blocks, which
 * the group lasso penalizes, and then free coordinates. Its chains are its saved state.
 */
public interface BlockOracle extends Resumable {
  /** The layout of a point. */
  record Layout(int blocks, int blockSize, int free) {
    public int penalized() {
      return blocks * blockSize;
    }

    public int length() {
      return penalized() + free;
    }
  }

  /** How hard to sample: so many rounds over all chains, each of so many sweeps. */
  record Effort(int rounds, int sweeps) {}

  /**
   * How chains from fresh starts compared with the oracle's own.
   *
   * @param distance how far apart they ended, in a unit that stays the same through a run
   */
  record Comparison(boolean agree, double distance) {}

  Layout layout();

  /** The number of observations, which sets the size of a standard error. */
  double observations();

  /** The samples of one round; 0 if the gradient is exact. */
  int chains();

  void start(float[] point);

  /** Replaces the point with the gradient there. */
  void gradient(float[] point, Effort effort, long stream);

  /**
   * The largest steps worth trying for a block's coordinates, all positive, and the largest of
   * them. Thread-safe.
   */
  float steps(int block, float[] steps);

  /** The same for the free coordinates. A step of 0 holds one at its start. */
  float[] freeSteps();

  /** The variances of one observation's gradient in a block, which stand for the curvature. */
  void variances(int block, float[] variances);

  float[] freeVariances();

  /** Runs fresh chains at the point for up to so many sweeps. Its own are left as they were. */
  Comparison compareWithFreshChains(float[] point, int mostSweeps, long stream);
}
