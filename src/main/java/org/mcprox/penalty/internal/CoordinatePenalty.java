package org.mcprox.penalty.internal;

import org.mcprox.penalty.Penalty;

/** A sum over coordinates: as a rule of slope |x| + ridge x^2 / 2, with x between two bounds. */
public interface CoordinatePenalty extends Penalty {
  /** No penalty at all. */
  CoordinatePenalty NONE = coordinate -> 0;

  /** A slope that holds its coordinate at zero. */
  double OUT_OF_REACH = 1e30;

  /** Also the largest size of gradient at which zero stays optimal. */
  double slope(int coordinate);

  /**
   * The first coordinate of the group whose Euclidean norm the slope multiplies, or -1 for a
   * coordinate by itself. A group's members share a slope above 0, and have no ridge or bounds.
   */
  default int groupOf(int coordinate) {
    return -1;
  }

  /** The groups' members, for a penalty on a working set. */
  default int[][] groups() {
    return new int[0][];
  }

  default double ridge(int coordinate) {
    return 0;
  }

  default double lower(int coordinate) {
    return Double.NEGATIVE_INFINITY;
  }

  default double upper(int coordinate) {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether those four numbers are all there is to it. If not, only its slope is known. */
  default boolean isParametric(int coordinate) {
    return true;
  }

  /** Whether it is a ridge alone, or nothing. */
  default boolean isQuadratic(int coordinate) {
    return isParametric(coordinate)
        && slope(coordinate) == 0
        && lower(coordinate) == Double.NEGATIVE_INFINITY
        && upper(coordinate) == Double.POSITIVE_INFINITY;
  }

  /** Refuses a vector of a length that this penalty was not made for. */
  default void checkDimension(int dimension) {}

  @Override
  default double value(double[] theta) {
    checkDimension(theta.length);
    double sum = 0;
    for (int j = 0; j < theta.length; j++) {
      sum += valueOf(j, theta[j]);
    }
    return sum;
  }

  @Override
  default void prox(double[] theta, double step) {
    checkDimension(theta.length);
    for (int j = 0; j < theta.length; j++) {
      theta[j] = proxOf(j, theta[j], step);
    }
  }

  /** The term of one coordinate. */
  default double valueOf(int coordinate, double x) {
    return x < lower(coordinate) || x > upper(coordinate)
        ? Double.POSITIVE_INFINITY
        : slope(coordinate) * Math.abs(x) + ridge(coordinate) * x * x / 2;
  }

  /** The proximal operator of one coordinate. */
  default double proxOf(int coordinate, double x, double step) {
    double excess = Math.abs(x) - step * slope(coordinate);
    double shrunk = excess <= 0 ? 0 : Math.copySign(excess, x) / (1 + step * ridge(coordinate));
    return Math.max(lower(coordinate), Math.min(upper(coordinate), shrunk));
  }
}
