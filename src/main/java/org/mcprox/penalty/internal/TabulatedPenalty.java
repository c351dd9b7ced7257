package org.mcprox.penalty.internal;

import java.util.Arrays;

/** A coordinate penalty held in arrays, which a subclass fills. It starts as no penalty at all. */
public abstract class TabulatedPenalty implements CoordinatePenalty {
  protected final double[] slopes;
  protected final double[] ridges;
  protected final double[] lowers;
  protected final double[] uppers;

  protected TabulatedPenalty(int dimension) {
    slopes = new double[dimension];
    ridges = new double[dimension];
    lowers = new double[dimension];
    uppers = new double[dimension];
    Arrays.fill(lowers, Double.NEGATIVE_INFINITY);
    Arrays.fill(uppers, Double.POSITIVE_INFINITY);
  }

  /**
   * Gives a coordinate the penalty that another's coordinate puts on it times {@code scale}; bounds
   * are not scaled.
   */
  protected final void set(int coordinate, CoordinatePenalty source, int from, double scale) {
    slopes[coordinate] = source.slope(from) * scale;
    ridges[coordinate] = source.ridge(from) * scale * scale;
    lowers[coordinate] = source.lower(from);
    uppers[coordinate] = source.upper(from);
  }

  @Override
  public final double slope(int coordinate) {
    return slopes[coordinate];
  }

  @Override
  public final double ridge(int coordinate) {
    return ridges[coordinate];
  }

  @Override
  public final double lower(int coordinate) {
    return lowers[coordinate];
  }

  @Override
  public final double upper(int coordinate) {
    return uppers[coordinate];
  }
}
