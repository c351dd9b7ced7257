package org.mcprox.network.internal.metric;

import java.util.Arrays;

/** The sum of the outer products of rows of floats, which are added in batches. */
final class OuterProducts {
  /** Floats keep their digits over so many rows, which stay in the second-level cache. */
  static final int BATCH = 256;

  /** So many rows of the sum stay in the first-level cache. */
  private static final int TILE = 12;

  /** To be filled before each {@link #add}. */
  final float[][] batch;

  private final double[][] lower;

  /** From here on, entries are mostly zero. */
  private final int firstSparse;

  OuterProducts(int size, int firstSparse) {
    this.firstSparse = firstSparse;
    // The last row stays zero, to fill up a four.
    batch = new float[BATCH + 1][size];
    lower = new double[size][];
    Arrays.setAll(lower, i -> new double[i + 1]);
  }

  /** The pieces that a batch is added in, on any threads. */
  int tiles() {
    return (lower.length + TILE - 1) / TILE;
  }

  void add(int tile) {
    int end = lower.length - tile * TILE;
    int first = Math.max(0, end - TILE);
    // Whole vectors are quicker than the exact triangle.
    float[][] sums = new float[end - first][end];
    for (int row = 0; row < BATCH; row += 4) {
      for (int i = first; i < Math.min(end, firstSparse); i++) {
        addFour(batch[row], batch[row + 1], batch[row + 2], batch[row + 3], i, sums[i - first]);
      }
    }
    for (int i = Math.max(first, firstSparse); i < end; i++) {
      addSparse(i, sums[i - first]);
    }
    for (int i = first; i < end; i++) {
      widen(sums[i - first], lower[i]);
    }
  }

  double get(int i, int j) {
    return i < j ? lower[j][i] : lower[i][j];
  }

  private static void widen(float[] part, double[] sum) {
    for (int j = 0; j < sum.length; j++) {
      sum[j] += part[j];
    }
  }

  private void addSparse(int i, float[] sum) {
    int[] rows = new int[BATCH + 4];
    int count = 0;
    for (int row = 0; row < BATCH; row++) {
      rows[count] = row;
      count += (Float.floatToRawIntBits(batch[row][i]) << 1) == 0 ? 0 : 1;
    }
    Arrays.fill(rows, count, count + 4, BATCH);
    for (int at = 0; at < count; at += 4) {
      addFour(
          batch[rows[at]], batch[rows[at + 1]], batch[rows[at + 2]], batch[rows[at + 3]], i, sum);
    }
  }

  private static void addFour(float[] a, float[] b, float[] c, float[] d, int i, float[] sum) {
    float timesA = a[i];
    float timesB = b[i];
    float timesC = c[i];
    float timesD = d[i];
    for (int j = 0; j < sum.length; j++) {
      sum[j] += timesA * a[j] + timesB * b[j] + (timesC * c[j] + timesD * d[j]);
    }
  }
}
