package org.mcprox.mixed.internal.exact;

import java.util.Arrays;
import org.mcprox.internal.Workers;

/** Sums of outer products, in loops that the compiler turns into vector code. */
public final class Gram {
  /** Rows are gathered this many at a time: a multiple of four that fits the cache. */
  static final int BLOCK = 64;

  private static final int MOST_RUNS = 16;

  /**
   * Rows up to this length have their own loop: the compiler never vectorizes one that it first saw
   * short.
   */
  private static final int SHORT = 32;

  /** So many rows of the sum share four vectors while those are in the nearest cache. */
  private static final int TILE = 16;

  /** The lower triangle. */
  private final double[][] sum;

  /** Where the caller puts the next vectors: [vector][coordinate]. */
  final double[][] block;

  Gram(int size) {
    sum = new double[size][];
    Arrays.setAll(sum, j -> new double[j + 1]);
    block = new double[BLOCK][size];
  }

  /** Into how many runs to cut a sum over so many rows; it never depends on the threads. */
  static int runs(int rows, int size) {
    long affordable = 20_000_000 / Math.max(1, (long) size * size);
    return (int)
        Math.max(1, Math.min(Math.min(MOST_RUNS, Math.max(2, affordable)), rows / (4 * BLOCK)));
  }

  /** The matrix (X - centres)' diag(weights) (X - centres), for X given as [column][row]. */
  public static double[][] weighted(
      double[][] columns, double[] centres, double[] weights, Workers workers) {
    Gram[] parts = new Gram[runs(weights.length, columns.length)];
    workers.forEach(
        parts.length,
        (run, worker) -> {
          parts[run] = new Gram(columns.length);
          parts[run].addRows(columns, centres, weights, run, parts.length);
        });
    return total(parts);
  }

  /**
   * Adds one of so many equal runs of rows. Coordinates past the columns must be zero in the block.
   */
  void addRows(double[][] columns, double[] centres, double[] weights, int run, int runs) {
    int end = (int) ((long) weights.length * (run + 1) / runs);
    int[] rows = new int[BLOCK];
    double[] roots = new double[BLOCK];
    for (int row = (int) ((long) weights.length * run / runs); row < end; ) {
      int count = 0;
      for (; row < end && count < BLOCK; row++) {
        if (weights[row] > 0) {
          rows[count] = row;
          roots[count++] = Math.sqrt(weights[row]);
        }
      }
      for (int j = 0; j < columns.length; j++) {
        for (int i = 0; i < count; i++) {
          block[i][j] = roots[i] * (columns[j][rows[i]] - centres[j]);
        }
      }
      addBlock(count, 1);
    }
  }

  /** Adds or subtracts the outer products of the block's first vectors. */
  void addBlock(int count, int sign) {
    for (int i = count; i % 4 != 0; i++) {
      Arrays.fill(block[i], 0);
    }
    for (int first = 0; first < Math.min(SHORT, sum.length); first++) {
      addShort(sum[first], count, sign);
    }
    for (int first = SHORT; first < sum.length; first += TILE) {
      for (int i = 0; i < count; i += 4) {
        for (int j = first; j < Math.min(first + TILE, sum.length); j++) {
          addFour(sum[j], sign, block[i], block[i + 1], block[i + 2], block[i + 3]);
        }
      }
    }
  }

  private void addShort(double[] row, int count, int sign) {
    for (int i = 0; i < count; i++) {
      double[] vector = block[i];
      double times = sign * vector[row.length - 1];
      for (int j = 0; j < row.length; j++) {
        row[j] += times * vector[j];
      }
    }
  }

  private static void addFour(
      double[] row, int sign, double[] a, double[] b, double[] c, double[] d) {
    int last = row.length - 1;
    double timesA = sign * a[last];
    double timesB = sign * b[last];
    double timesC = sign * c[last];
    double timesD = sign * d[last];
    for (int j = 0; j < row.length; j++) {
      row[j] += timesA * a[j] + timesB * b[j] + (timesC * c[j] + timesD * d[j]);
    }
  }

  /** The parts' sum as a full matrix. */
  static double[][] total(Gram[] parts) {
    int size = parts[0].sum.length;
    double[][] total = new double[size][size];
    for (int j = 0; j < size; j++) {
      for (int k = 0; k <= j; k++) {
        for (Gram part : parts) {
          total[j][k] += part.sum[j][k];
        }
        total[k][j] = total[j][k];
      }
    }
    return total;
  }
}
