package org.mcprox.penalty;

import java.io.Serializable;

/**
 * g(x) = sparsity * sum of |x_j| + fusion * sum of |x_j - x_(j-1)|.
 *
 * <p>The prox is the soft threshold of the total-variation prox, which dynamic programming finds
 * exactly in linear time (Johnson, 2013).
 */
public final class FusedLasso implements Penalty, Serializable {
  private static final long serialVersionUID = 1L;

  private final Lasso sparsity;
  private final double fusion;

  private FusedLasso(double sparsity, double fusion) {
    this.sparsity = Lasso.of(sparsity);
    this.fusion = Weights.checked("the fusion weight", fusion);
  }

  public static FusedLasso of(double sparsity, double fusion) {
    return new FusedLasso(sparsity, fusion);
  }

  @Override
  public double value(double[] theta) {
    double variation = 0;
    for (int j = 1; j < theta.length; j++) {
      variation += Math.abs(theta[j] - theta[j - 1]);
    }
    return sparsity.value(theta) + fusion * variation;
  }

  @Override
  public void prox(double[] theta, double step) {
    if (theta.length > 1 && step * fusion > 0) {
      fuse(theta, step * fusion);
    }
    sparsity.prox(theta, step);
  }

  private static void fuse(double[] x, double limit) {
    int last = x.length - 1;
    double[] low = new double[last];
    double[] high = new double[last];
    Derivative cost = new Derivative(x.length);
    for (int j = 0; j < last; j++) {
      double outer = j == 0 ? 0 : limit;
      low[j] = cost.clipBelow(-x[j] - outer, -limit);
      high[j] = cost.clipAbove(-x[j] + outer, limit);
    }
    x[last] = cost.clipBelow(-x[last] - limit, 0);
    for (int j = last - 1; j >= 0; j--) {
      x[j] = Math.max(low[j], Math.min(high[j], x[j + 1]));
    }
  }

  /**
   * The derivative of the least cost so far as a function of the newest value: increasing and
   * piecewise linear, kept as the changes of slope and intercept at its knots. Both of its outer
   * pieces have slope 1.
   */
  private static final class Derivative {
    private final double[] knots;
    private final double[] slopes;
    private final double[] intercepts;
    private int first;
    private int end;

    Derivative(int length) {
      knots = new double[2 * length];
      slopes = new double[2 * length];
      intercepts = new double[2 * length];
      first = length;
      end = length;
    }

    /** Flattens it below the level, and returns where it reaches that level. */
    double clipBelow(double outerIntercept, double level) {
      double slope = 1;
      double intercept = outerIntercept;
      for (; first < end && slope * knots[first] + intercept < level; first++) {
        slope += slopes[first];
        intercept += intercepts[first];
      }
      first--;
      slopes[first] = slope;
      intercepts[first] = intercept - level;
      knots[first] = (level - intercept) / slope;
      return knots[first];
    }

    double clipAbove(double outerIntercept, double level) {
      double slope = 1;
      double intercept = outerIntercept;
      for (; end > first + 1 && slope * knots[end - 1] + intercept > level; end--) {
        slope -= slopes[end - 1];
        intercept -= intercepts[end - 1];
      }
      slopes[end] = -slope;
      intercepts[end] = level - intercept;
      knots[end] = (level - intercept) / slope;
      return knots[end++];
    }
  }
}
