package org.mcprox.solver.internal;

import java.util.Arrays;
import org.mcprox.internal.Stops;

/**
 * The factor of a symmetric matrix, in order, passing over each coordinate that the earlier ones
 * explain or that has no positive curvature left. Those are held at zero in every solution.
 */
public final class Cholesky {
  /** The rows of the upper factor; all zero for a coordinate that was passed over. */
  private final double[][] upper;

  /**
   * Factors the matrix's leading block.
   *
   * @param least the share of its diagonal entry that a pivot must keep
   */
  public Cholesky(double[][] matrix, int size, double least) {

    upper = new double[size][];
    for (int i = 0; i < size; i++) {
      checkAt(i);
      double[] row = new double[size];
      System.arraycopy(matrix[i], i, row, i, size - i);
      int column = i;
      Vectors.subtractRows(row, i, upper, 0, i, k -> upper[k][column]);
      boolean kept = row[i] > Math.max(0, least * matrix[i][i]);
      double scale = kept ? 1 / Math.sqrt(row[i]) : 0;
      for (int j = i; j < size; j++) {
        row[j] = kept ? row[j] * scale : 0;
      }
      upper[i] = row;
    }
  }

  public boolean isPassedOver(int coordinate) {
    return upper[coordinate][coordinate] == 0;
  }

  /** An entry of the lower factor. */
  public double lower(int row, int column) {
    return upper[column][row];
  }

  /** The lower factor's inverse times the vector, whose squared length is v' inverse(A) v. */
  public double[] whiten(double[] vector) {
    double[] x = Arrays.copyOf(vector, upper.length);
    for (int i = 0; i < x.length; i++) {
      x[i] = isPassedOver(i) ? 0 : x[i] / upper[i][i];
      if (x[i] != 0) {
        Vectors.subtract(x, x[i], upper[i], i + 1);
      }
    }
    return x;
  }

  public double[] solve(double[] vector) {
    double[] white = whiten(vector);
    double[] x = new double[white.length];
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] = isPassedOver(i) ? 0 : (white[i] - Vectors.dot(upper[i], x)) / upper[i][i];
    }
    return x;
  }

  /** A small matrix is done before a stop could matter. */
  static void checkAt(int row) {
    if (row % 64 == 63) {
      Stops.check();
    }
  }
}
