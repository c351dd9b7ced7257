package org.mcprox.network.internal.model;

import java.util.function.IntPredicate;
import org.mcprox.penalty.internal.CoordinatePenalty;

/**
 * A lasso, by groups where an edge has several parameters, or a ridge on a network's edges, and on
 * its fields if the family says so.
 *
 * @param held the edges that must stay at zero
 */
public record NetworkPenalty(
    Layout layout,
    IntPredicate held,
    double lasso,
    double ridge,
    double edgeBound,
    double fieldBound)
    implements CoordinatePenalty {
  /** On the summed scale: a normal prior with a standard deviation of about 3. */
  public static final double WEAK_RIDGE = 0.1;

  private static final double NO_BOUND = Double.POSITIVE_INFINITY;

  /** Fields need no box here: with bounded edges they stay finite by themselves. */
  public static NetworkPenalty lasso(Layout layout, IntPredicate held, double slope) {
    return new NetworkPenalty(
        layout,
        held,
        slope,
        0,
        layout.family.interaction().hasScores() ? NO_BOUND : Layout.BOUND,
        NO_BOUND);
  }

  public static NetworkPenalty boxedLasso(Layout layout, IntPredicate held, double slope) {
    return new NetworkPenalty(layout, held, slope, 0, Layout.BOUND, Layout.BOUND);
  }

  public static NetworkPenalty ridge(Layout layout, double ridge) {
    return new NetworkPenalty(layout, edge -> false, 0, ridge, NO_BOUND, NO_BOUND);
  }

  @Override
  public double slope(int coordinate) {
    if ((lasso > 0 && held.test(coordinate)) || layout.isWithinSite(coordinate)) {
      return OUT_OF_REACH;
    }
    if (coordinate >= layout.pairs) {
      return layout.family.penalizesFields() ? lasso : 0;
    }
    return lasso * Math.sqrt(layout.width(coordinate));
  }

  @Override
  public int groupOf(int coordinate) {
    return lasso > 0 && !held.test(coordinate) ? layout.groupOf(coordinate) : -1;
  }

  @Override
  public double ridge(int coordinate) {
    return coordinate < layout.pairs || layout.family.penalizesFields()
        ? ridge * Math.pow(layout.scale(coordinate), 2)
        : 0;
  }

  @Override
  public double lower(int coordinate) {
    return -upper(coordinate);
  }

  @Override
  public double upper(int coordinate) {
    return held.test(coordinate) ? 0 : coordinate < layout.pairs ? edgeBound : fieldBound;
  }
}
