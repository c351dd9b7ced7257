package org.mcprox.penalty.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A coordinate penalty held in arrays, which a subclass fills. It starts as no penalty at all. */
public abstract class TabulatedPenalty implements CoordinatePenalty {
  protected final double[] slopes;
  protected final double[] ridges;
  protected final double[] lowers;
  protected final double[] uppers;

  /** Another penalty's coordinate that no four numbers describe, applied to scale times x. */
  private record Borrowed(CoordinatePenalty source, int from, double scale) {
    /** Scaling there and back may round a point on a constraint to just outside it. */
    double value(double x) {
      double scaled = scale * x;
      return Math.min(
          source.valueOf(from, scaled),
          Math.min(
              source.valueOf(from, Math.nextUp(scaled)),
              source.valueOf(from, Math.nextDown(scaled))));
    }

    double prox(double x, double step) {
      return source.proxOf(from, scale * x, step * scale * scale) / scale;
    }
  }

  private final @Nullable Borrowed[] borrowed;

  protected TabulatedPenalty(int dimension) {
    borrowed = new Borrowed[dimension];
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
    borrowed[coordinate] = source.isParametric(from) ? null : new Borrowed(source, from, scale);
  }

  @Override
  public final boolean isParametric(int coordinate) {
    return borrowed[coordinate] == null;
  }

  @Override
  public final double valueOf(int coordinate, double x) {
    Borrowed term = borrowed[coordinate];
    return term == null ? CoordinatePenalty.super.valueOf(coordinate, x) : term.value(x);
  }

  @Override
  public final double proxOf(int coordinate, double x, double step) {
    Borrowed term = borrowed[coordinate];
    return term == null ? CoordinatePenalty.super.proxOf(coordinate, x, step) : term.prox(x, step);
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
