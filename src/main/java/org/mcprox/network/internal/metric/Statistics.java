package org.mcprox.network.internal.metric;

import java.util.Arrays;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.model.Layout;

/** The values of some coordinates' statistics in a set of snapshots. */
public interface Statistics {
  static Statistics of(Layout layout, int[] coordinates, Snapshots snapshots) {
    return layout.family.interaction().hasScores()
        ? new ScoredStatistics(layout, coordinates, snapshots, null)
        : new Bits(StatisticBits.of(layout, coordinates, snapshots));
  }

  /** Each one's value in the first snapshots, less that in the second. */
  static Statistics differences(
      Layout layout, int[] coordinates, Snapshots first, Snapshots second) {
    if (layout.family.interaction().hasScores()) {
      return new ScoredStatistics(layout, coordinates, first, second);
    }
    StatisticBits[] values = StatisticBits.of(layout, coordinates, first);
    StatisticBits[] others = StatisticBits.of(layout, coordinates, second);
    Arrays.setAll(values, i -> values[i].minus(others[i]));
    return new Bits(values);
  }

  double covariance(int first, int second);

  /** The variance of half a count in so many samples: the least that a statistic is given. */
  double leastVariance(int position);

  /** The covariance matrix, times a factor. */
  double[][] covariances(double factor, Workers workers);

  /** As rows of bits. */
  @SuppressWarnings("ArrayRecordComponent")
  record Bits(StatisticBits[] rows) implements Statistics {
    @Override
    public double covariance(int first, int second) {
      return rows[first].covariance(rows[second]);
    }

    @Override
    public double leastVariance(int position) {
      return rows[position].leastVariance();
    }

    @Override
    public double[][] covariances(double factor, Workers workers) {
      return StatisticBits.covariances(rows, factor, workers);
    }
  }
}
