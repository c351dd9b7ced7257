package org.mcprox.mixed;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.MatrixDesign;
import org.mcprox.solver.internal.Vectors;

/** An immutable loading matrix Z: row i's predictor gains sigma z_i'u, with u ~ N(0, I). */
public final class Loadings {
  private final int rows;
  private final RandomTerm.General matrix;

  private Loadings(int rows, RandomTerm.General matrix) {
    this.rows = rows;
    this.matrix = matrix;
  }

  /** A copy of a matrix given row by row. */
  public static Loadings dense(double[][] z) {
    return new Loadings(z.length, RandomTerm.General.dense(MatrixDesign.columns("z", z)));
  }

  /** Random intercepts: row i is in group {@code groups[i]}, counted from 0. */
  public static Loadings groups(int[] groups) {
    double[] ones = new double[groups.length];
    Arrays.fill(ones, 1);
    int count = Arrays.stream(groups).max().orElse(0) + 1;
    return sparse(groups.length, count, Vectors.range(groups.length), groups, ones);
  }

  /**
   * A matrix by its non-zeros: entry k is {@code value[k]} at {@code row[k]} and {@code column[k]},
   * from 0.
   */
  public static Loadings sparse(int rows, int columns, int[] row, int[] column, double[] value) {
    if (row.length != value.length || column.length != value.length) {
      throw new InputException("The rows, columns and values of z's entries differ in number.");
    }
    if (rows < 1 || columns < 1 || columns > MatrixDesign.MAX_EFFECTS) {
      throw new InputException(
          "z must have a row, and from 1 to "
              + MatrixDesign.MAX_EFFECTS
              + " columns; it is "
              + rows
              + " by "
              + columns
              + ".");
    }
    for (int k = 0; k < value.length; k++) {
      if (row[k] < 0 || row[k] >= rows || column[k] < 0 || column[k] >= columns) {
        throw new InputException(
            "z["
                + row[k]
                + "]["
                + column[k]
                + "] is outside a matrix of "
                + rows
                + " by "
                + columns
                + ".");
      }
      MatrixDesign.requireFinite("z", row[k], column[k], value[k]);
    }
    int[] order =
        IntStream.range(0, value.length)
            .filter(k -> value[k] != 0)
            .boxed()
            .sorted(Comparator.<Integer>comparingInt(k -> column[k]).thenComparingInt(k -> row[k]))
            .mapToInt(k -> k)
            .toArray();
    int[] start = new int[columns + 1];
    for (int at = 0; at < order.length; at++) {
      int k = order[at];
      if (at > 0 && row[k] == row[order[at - 1]] && column[k] == column[order[at - 1]]) {
        throw new InputException("z[" + row[k] + "][" + column[k] + "] is given twice.");
      }
      start[column[k] + 1]++;
    }
    for (int j = 0; j < columns; j++) {
      start[j + 1] += start[j];
    }
    return new Loadings(
        rows,
        new RandomTerm.General(
            start,
            Arrays.stream(order).map(k -> row[k]).toArray(),
            Arrays.stream(order).mapToDouble(k -> value[k]).toArray()));
  }

  /** The matrix, which must have so many rows. */
  RandomTerm.General matrix(int wanted) {
    if (rows != wanted) {
      throw new InputException("z has " + rows + " rows, and x has " + wanted + ".");
    }
    return matrix;
  }
}
