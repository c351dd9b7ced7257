package org.mcprox.mixed.internal.exact;

/**
 * How closely a cluster is integrated. The observed information is the difference of two terms as
 * large as the complete-data information, so large groups and counts need a finer rule.
 *
 * @param effects the number of effects that reach a row
 * @param information at most what the cluster's rows say of its effects, where the prior says 1
 */
record Fineness(int effects, double information, boolean counts) {
  /** An exponential mean leaves the integrand smooth over a narrower strip than a logistic one. */
  private static final double STEEPER_FOR_COUNTS = 1.5;

  /** By the number of effects: how far the log density falls, at least, before nodes end. */
  private static final double[] DEPTH = {0, 21, 17, 14};

  /** Likewise: the shortest step, in widths of the peak, which bounds the number of nodes. */
  private static final double[] FINEST = {0, 0.004, 0.03, 0.15};

  /** Likewise: the longest step, in widths of the peak. */
  private static final double[] WIDTHS = {0, 0.95, 1.1, 1.25};

  /** Likewise: the most that a step may change a predictor. */
  private static final double[] STRIDE = {0, 0.6, 0.85, 1.1};

  /** Beyond this, rounding errors outweigh the rule's. */
  private static final double MOST_EXPONENT = 34;

  double depth() {
    return Math.max(DEPTH[effects], exponent());
  }

  /** The step in widths of the peak, where one width changes some predictor by {@code steepest}. */
  double stepLength(double steepest) {
    double steepness = (counts ? STEEPER_FOR_COUNTS : 1) * steepest / STRIDE[effects];
    // On a normal density, a step h errs by about exp(-2 pi^2 / h^2).
    double density =
        Math.max(1 / (WIDTHS[effects] * WIDTHS[effects]), exponent() / (2 * Math.PI * Math.PI));
    return Math.max(FINEST[effects], 1 / Math.sqrt(density + steepness * steepness));
  }

  boolean isShortest(double stepLength) {
    return stepLength == FINEST[effects];
  }

  /** The share of the complete-data information that the score's covariance may miss. */
  double slack() {
    return Math.max(1e-13, Math.min(1e-7, 1e-3 / information));
  }

  /** With errors of e to the minus this, the observed information is right to about 0.3%. */
  private double exponent() {
    return Math.min(MOST_EXPONENT, 10 + StrictMath.log(information));
  }
}
