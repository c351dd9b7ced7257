package org.mcprox.penalty.internal;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.SeparablePenalty;

/** A user's {@link SeparablePenalty} as the solver sees it. */
public final class UsersPenalty implements CoordinatePenalty, Serializable {
  private static final long serialVersionUID = 1L;

  /** A threshold below this is rounding in the user's operator, and counts as none. */
  private static final double LEAST_SLOPE = 1e-100;

  /** No gradient reaches this, and it stays finite when it is scaled. */
  private static final double MOST_SLOPE = 1e100;

  private final SeparablePenalty own;

  /** Those found so far, and NaN for the others. */
  private transient double @Nullable [] slopes;

  private UsersPenalty(SeparablePenalty own) {
    this.own = own;
  }

  /** The same function, in the form that gets working sets if it is separable. */
  public static Penalty adapt(Penalty penalty) {
    return penalty instanceof SeparablePenalty own ? new UsersPenalty(own) : penalty;
  }

  @Override
  public synchronized double slope(int coordinate) {
    int known = slopes == null ? 0 : slopes.length;
    if (slopes == null || coordinate >= known) {
      slopes = Arrays.copyOf(slopes == null ? new double[0] : slopes, 2 * coordinate + 1);
      Arrays.fill(slopes, known, slopes.length, Double.NaN);
    }
    if (Double.isNaN(slopes[coordinate])) {
      slopes[coordinate] = findSlope(coordinate);
    }
    return slopes[coordinate];
  }

  @Override
  public boolean isParametric(int coordinate) {
    return false;
  }

  @Override
  public double valueOf(int coordinate, double x) {
    return own.value(coordinate, x);
  }

  @Override
  public double proxOf(int coordinate, double x, double step) {
    return own.prox(coordinate, x, step);
  }

  /**
   * The operator takes v to 0 just when v is a subgradient at 0, and those make an interval.
   * Positive doubles are ordered as their bits are, so bisecting the bits finds its nearer end
   * exactly.
   */
  private double findSlope(int coordinate) {
    if (!holdsZero(coordinate, LEAST_SLOPE)) {
      return 0;
    }
    long inside = Double.doubleToLongBits(LEAST_SLOPE);
    long outside = Double.doubleToLongBits(MOST_SLOPE);
    while (outside - inside > 1) {
      long middle = (inside + outside) >>> 1;
      if (holdsZero(coordinate, Double.longBitsToDouble(middle))) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return Double.longBitsToDouble(inside);
  }

  private boolean holdsZero(int coordinate, double gradient) {
    return proxOf(coordinate, gradient, 1) == 0 && proxOf(coordinate, -gradient, 1) == 0;
  }
}
