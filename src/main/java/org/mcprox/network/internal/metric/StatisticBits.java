package org.mcprox.network.internal.metric;

import java.util.Arrays;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.model.Layout;

/**
 * A statistic's value in each snapshot, as a constant plus a weighted sum of rows of bits, so that
 * covariances are bit counts. Values that are not small whole numbers apart are rounded to 8 bits.
 */
record StatisticBits(long[][] planes, double[] factors, double mean) {
  private static final int LEVELS = 255;

  /** The statistics of these coordinates. */
  public static StatisticBits[] of(Layout layout, int[] coordinates, Snapshots snapshots) {
    Pairs pairs = layout.pairsOf(coordinates);
    Levels table = Levels.of(layout.family.interaction().table());
    StatisticBits[] statistics = new StatisticBits[coordinates.length];
    Arrays.setAll(
        statistics,
        i ->
            i < pairs.size()
                ? ofPair(table, snapshots.masks(pairs.low()[i]), snapshots.masks(pairs.high()[i]))
                : ofField(layout, coordinates[i], snapshots.masks(layout.siteOf(coordinates[i]))));
    return statistics;
  }

  /** From the two sites' masks of their states. */
  static StatisticBits ofPair(Levels table, long[][] first, long[][] second) {
    long[][] planes = new long[table.planes()][first[0].length];
    for (int cell : table.nonZero()) {
      mark(planes, table.levels()[cell], first[cell / first.length], second[cell % first.length]);
    }
    return weighted(planes, table.unit());
  }

  static StatisticBits ofField(Layout layout, int coordinate, long[][] masks) {
    double[] values = new double[layout.states];
    Arrays.setAll(values, state -> layout.fieldStatistic(coordinate, state));
    Levels levels = Levels.of(values);
    long[][] planes = new long[levels.planes()][masks[0].length];
    for (int state : levels.nonZero()) {
      mark(planes, levels.levels()[state], masks[state], masks[state]);
    }
    return weighted(planes, levels.unit());
  }

  /** The variance of half a count in so many samples: the least that a statistic is given. */
  double leastVariance() {
    double range = Arrays.stream(factors).filter(factor -> factor > 0).sum();
    return range * range * 0.5 / (planes[0].length * Long.SIZE);
  }

  /** This statistic less its value in other snapshots. */
  public StatisticBits minus(StatisticBits other) {
    long[][] both = Arrays.copyOf(planes, 2 * planes.length);
    double[] signed = Arrays.copyOf(factors, both.length);
    for (int i = 0; i < planes.length; i++) {
      both[planes.length + i] = other.planes[i];
      signed[planes.length + i] = -other.factors[i];
    }
    return new StatisticBits(both, signed, mean - other.mean);
  }

  double covariance(StatisticBits other) {
    double sum = 0;
    for (int a = 0; a < planes.length; a++) {
      for (int b = 0; b < other.planes.length; b++) {
        sum += factors[a] * other.factors[b] * common(planes[a], other.planes[b]);
      }
    }
    return sum / (planes[0].length * Long.SIZE) - mean * other.mean;
  }

  /** The covariance matrix, times a factor. */
  public static double[][] covariances(StatisticBits[] statistics, double factor, Workers workers) {
    int size = statistics.length;
    double[][] matrix = new double[size][size];
    boolean single = Arrays.stream(statistics).allMatch(statistic -> statistic.planes.length == 1);
    int tile = 16;
    int tiles = (size + tile - 1) / tile;
    workers.forEach(
        tiles,
        (piece, worker) -> {
          int first = (tiles - 1 - piece) * tile;
          int end = Math.min(size, first + tile);
          for (int j = 0; j < end; j++) {
            int i = Math.max(first, j);
            for (; single && i + 3 < end; i += 4) {
              statistics[j].fourCovariances(statistics, i, factor, matrix[j]);
            }
            for (; i < end; i++) {
              matrix[j][i] = factor * statistics[i].covariance(statistics[j]);
            }
            for (i = Math.max(first, j); i < end; i++) {
              matrix[i][j] = matrix[j][i];
            }
          }
        });
    return matrix;
  }

  /** With four others, all of one plane, in one pass to spare loads. */
  private void fourCovariances(StatisticBits[] others, int from, double factor, double[] row) {
    long[] own = planes[0];
    long[] a = others[from].planes[0];
    long[] b = others[from + 1].planes[0];
    long[] c = others[from + 2].planes[0];
    long[] d = others[from + 3].planes[0];
    int withA = 0;
    int withB = 0;
    int withC = 0;
    int withD = 0;
    for (int word = 0; word < own.length; word++) {
      long bits = own[word];
      withA += Long.bitCount(bits & a[word]);
      withB += Long.bitCount(bits & b[word]);
      withC += Long.bitCount(bits & c[word]);
      withD += Long.bitCount(bits & d[word]);
    }
    row[from] = withA;
    row[from + 1] = withB;
    row[from + 2] = withC;
    row[from + 3] = withD;
    for (int i = from; i < from + 4; i++) {
      row[i] =
          factor
              * (factors[0] * others[i].factors[0] * row[i] / (own.length * Long.SIZE)
                  - mean * others[i].mean);
    }
  }

  static int common(long[] first, long[] second) {
    int count = 0;
    for (int word = 0; word < first.length; word++) {
      count += Long.bitCount(first[word] & second[word]);
    }
    return count;
  }

  private static void mark(long[][] planes, int level, long[] first, long[] second) {
    for (int bits = level; bits != 0; bits &= bits - 1) {
      long[] plane = planes[Integer.numberOfTrailingZeros(bits)];
      for (int word = 0; word < plane.length; word++) {
        plane[word] |= first[word] & second[word];
      }
    }
  }

  private static StatisticBits weighted(long[][] planes, double unit) {
    double[] factors = new double[planes.length];
    double sum = 0;
    for (int plane = 0; plane < planes.length; plane++) {
      factors[plane] = unit * (1 << plane);
      sum += factors[plane] * common(planes[plane], planes[plane]);
    }
    return new StatisticBits(planes, factors, sum / (planes[0].length * Long.SIZE));
  }

  /** Values as the least of them plus {@code unit} times a level. */
  record Levels(int[] levels, int[] nonZero, double unit, int planes) {
    static Levels of(double[] values) {
      double least = values[0];
      double most = values[0];
      boolean whole = true;
      for (double value : values) {
        least = Math.min(least, value);
        most = Math.max(most, value);
        whole &= value - values[0] == Math.rint(value - values[0]);
      }
      double unit = whole && most - least <= LEVELS ? 1 : (most - least) / LEVELS;
      int[] levels = new int[values.length];
      int[] nonZero = new int[values.length];
      int count = 0;
      int bits = 1;
      for (int i = 0; i < values.length; i++) {
        levels[i] = (int) Math.round((values[i] - least) / unit);
        bits |= levels[i];
        nonZero[count] = i;
        count += levels[i] == 0 ? 0 : 1;
      }
      return new Levels(
          levels,
          Arrays.copyOf(nonZero, count),
          unit,
          Integer.SIZE - Integer.numberOfLeadingZeros(bits));
    }
  }
}
