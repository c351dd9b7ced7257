package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.internal.Workers;

/** Products of columns with vectors, in tiles that stay in the cache. */
final class CrossProducts {
  private static final int COLUMNS = 32;
  private static final int ROWS = 1024;

  /** Room for eight products, and for their lanes at any vector width. */
  private static final int SCRATCH = 8 + 8 * 32;

  private CrossProducts() {}

  static void multiply(
      RowKernels kernels,
      Workers workers,
      double[][] matrix,
      int[] columns,
      double[][] vectors,
      double[][] products) {
    if (vectors.length > 0) {
      workers.forEach(
          (columns.length + COLUMNS - 1) / COLUMNS,
          (piece, worker) -> band(kernels, matrix, columns, piece * COLUMNS, vectors, products));
    }
  }

  private static void band(
      RowKernels kernels,
      double[][] matrix,
      int[] columns,
      int first,
      double[][] vectors,
      double[][] products) {
    int end = Math.min(columns.length, first + COLUMNS);
    int rows = vectors[0].length;
    double[][] four = new double[4][];
    double[] out = new double[SCRATCH];
    for (int v = 0; v < vectors.length; v++) {
      Arrays.fill(products[v], first, end, 0);
    }
    for (int from = 0; from < rows; from += ROWS) {
      for (int v = 0; v < vectors.length; v += 4) {
        for (int at = 0; at < 4; at++) {
          four[at] = vectors[Math.min(v + at, vectors.length - 1)];
        }
        for (int j = first; j < end; j += 2) {
          double[] second = matrix[columns[Math.min(j + 1, end - 1)]];
          kernels.dots(matrix[columns[j]], second, four, from, Math.min(rows, from + ROWS), out);
          for (int at = 0; at < 4 && v + at < vectors.length; at++) {
            products[v + at][j] += out[at];
            if (j + 1 < end) {
              products[v + at][j + 1] += out[4 + at];
            }
          }
        }
      }
    }
  }
}
