package org.mcprox.network.internal.metric;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.model.Layout;

/** Products of scores, which are worked out as they are needed, and the fields' indicators. */
final class ScoredStatistics implements Statistics {
  private static final int FILLERS = 4;

  private final Layout layout;
  private final Interaction scores;
  private final int[] coordinates;
  private final Pairs pairs;
  private final Snapshots snapshots;
  private final @Nullable Snapshots less;
  private final StatisticBits[] fields;

  /** For each site and state, the position of its field, or -1. */
  private final int[] placeOf;

  /** If there is a second set of snapshots, only whole matrices can be had. */
  ScoredStatistics(
      Layout layout, int[] coordinates, Snapshots snapshots, @Nullable Snapshots less) {
    this.layout = layout;
    this.coordinates = coordinates;
    this.snapshots = snapshots;
    this.less = less;
    scores = layout.family.interaction();
    pairs = layout.pairsOf(coordinates);
    fields =
        Arrays.stream(coordinates, pairs.size(), coordinates.length)
            .mapToObj(
                field ->
                    StatisticBits.ofField(layout, field, snapshots.masks(layout.siteOf(field))))
            .toArray(StatisticBits[]::new);
    placeOf = new int[layout.sites * layout.states];
    Arrays.setAll(
        placeOf, cell -> Math.max(-1, Arrays.binarySearch(coordinates, layout.pairs + cell)));
  }

  /**
   * An edge's is only known with itself and with its own sites' fields, from their joint counts.
   */
  @Override
  public double covariance(int first, int second) {
    int edge = Math.min(first, second);
    int other = Math.max(first, second);
    if (edge >= pairs.size()) {
      return fields[first - pairs.size()].covariance(fields[second - pairs.size()]);
    }
    int low = pairs.low()[edge];
    int high = pairs.high()[edge];
    long[][] lows = snapshots.masks(scores.site(low));
    long[][] highs = snapshots.masks(scores.site(high));
    double mean = 0;
    double otherMean = 0;
    double product = 0;
    for (int a = 0; a < scores.statesOf(scores.site(low)); a++) {
      for (int b = 0; b < scores.statesOf(scores.site(high)); b++) {
        double share = (double) StatisticBits.common(lows[a], highs[b]) / snapshots.samples();
        double value = scores.between(low, a, high, b);
        double partner =
            other == edge
                ? value
                : layout.fieldStatistic(
                    coordinates[other],
                    layout.siteOf(coordinates[other]) == scores.site(low) ? a : b);
        mean += share * value;
        otherMean += share * partner;
        product += share * value * partner;
      }
    }
    return product - mean * otherMean;
  }

  @Override
  public double leastVariance(int position) {
    return 0.5 * Math.pow(layout.scale(coordinates[position]), 2) / snapshots.samples();
  }

  @Override
  public double[][] covariances(double factor, Workers workers) {
    int size = coordinates.length;
    // A last entry of 1 gives the means.
    OuterProducts products = new OuterProducts(size + 1, pairs.size());
    byte[][] states = snapshots.states();
    byte[][] others = less == null ? null : less.states();
    for (int first = 0; first < snapshots.samples(); first += OuterProducts.BATCH) {
      int batch = first;
      workers.forEach(
          FILLERS,
          (piece, worker) -> {
            float[] values = new float[layout.ends];
            for (int row = piece; row < OuterProducts.BATCH; row += FILLERS) {
              Arrays.fill(products.batch[row], 0);
              products.batch[row][size] = 1;
              add(states, batch + row, 1, values, products.batch[row]);
              if (others != null) {
                add(others, batch + row, -1, values, products.batch[row]);
              }
            }
          });
      workers.forEach(products.tiles(), (tile, worker) -> products.add(tile));
    }
    double count = snapshots.samples();
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix[i][j] =
            factor
                * (products.get(i, j) - products.get(size, i) * products.get(size, j) / count)
                / count;
      }
    }
    return matrix;
  }

  private void add(byte[][] states, int sample, float sign, float[] values, float[] row) {
    for (int end = 0; end < values.length; end++) {
      values[end] = (float) scores.value(end, states[scores.site(end)][sample] & 0xff);
    }
    int[] low = pairs.low();
    int[] high = pairs.high();
    for (int pair = 0; pair < low.length; pair++) {
      row[pair] += sign * values[low[pair]] * values[high[pair]];
    }
    for (int site = 0; site < states.length; site++) {
      int place = placeOf[site * layout.states + (states[site][sample] & 0xff)];
      if (place >= 0) {
        row[place] += sign;
      }
    }
  }
}
