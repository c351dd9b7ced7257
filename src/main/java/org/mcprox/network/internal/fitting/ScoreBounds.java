package org.mcprox.network.internal.fitting;

import java.util.Arrays;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.likelihood.PairVariances;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.Vectors;

/**
 * For each pair, a summed gradient that chance does not give, as the slope of a penalty, so that a
 * scan finds the pairs beyond it. It is Bernstein's bound, which also holds for rare states.
 */
final class ScoreBounds implements CoordinatePenalty {
  /** An edge must improve the criterion by this much to count as overlooked. */
  private static final double MARGIN = 10;

  private static final double OUT_OF_REACH = 1e30;

  private final int pairs;
  private final int[] exempt;
  private final PairVariances variances;
  private final double rows;
  private final double level;
  private final double range;

  /** The price is that of a parameter. The exempt coordinates are ascending. */
  ScoreBounds(Layout layout, Observations observations, int[] exempt, double price) {
    this.exempt = exempt;
    pairs = layout.pairs;
    variances = new PairVariances(layout, observations);
    rows = observations.total;
    level = Math.max(price, 2 * StrictMath.log(pairs)) + MARGIN;
    range = Vectors.largest(layout.family.interaction().table());
  }

  @Override
  public double slope(int coordinate) {
    if (coordinate >= pairs || Arrays.binarySearch(exempt, coordinate) >= 0) {
      return OUT_OF_REACH;
    }
    int high = (int) ((1 + Math.sqrt(1 + 8.0 * coordinate)) / 2);
    double variance = variances.of(coordinate - Pairs.count(high), high);
    return Math.sqrt(level * rows * variance) + level * range / 6;
  }
}
