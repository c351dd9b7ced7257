package org.mcprox.internal;

/** Sample quantiles, as R's {@code quantile} gives them by default. */
public final class Quantiles {
  private Quantiles() {}

  /** NaN if there are no values. */
  public static double ofSorted(double[] sorted, double share) {
    if (sorted.length == 0) {
      return Double.NaN;
    }
    double place = share * (sorted.length - 1);
    int below = (int) place;
    return place == below || sorted[below] == sorted[below + 1]
        ? sorted[below]
        : sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
  }
}
