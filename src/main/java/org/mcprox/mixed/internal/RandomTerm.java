package org.mcprox.mixed.internal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;

/**
 * One random part of the predictor. Each of its levels has {@link #width()} effects b = L u, with u
 * ~ N(0, I) and L the lower Cholesky factor of their covariance. Effects are laid out as
 * [level][width]. Arrays are shared, not copied: do not change them.
 */
public sealed interface RandomTerm extends Serializable {
  int levels();

  int width();

  /** Whether L has entries below its diagonal. */
  boolean correlated();

  /** Adds Z b to the predictor. */
  void addTo(double[] predictor, double[] effects);

  default int effects() {
    return levels() * width();
  }

  /** The number of free entries of L. */
  default int parameters() {
    return correlated() ? width() * (width() + 1) / 2 : width();
  }

  /** The place of L[row][column] among the term's parameters, row by row, or -1 if it is zero. */
  default int parameter(int row, int column) {
    if (correlated()) {
      return column <= row ? row * (row + 1) / 2 + column : -1;
    }
    return row == column ? row : -1;
  }

  /**
   * A term such as (1 + x | g): row i gets the effects of {@code level[i]}, times its loadings.
   *
   * @param loadings [width][row]; an intercept is a column of ones
   */
  record Grouped(int[] level, int levels, double[][] loadings, boolean correlated)
      implements RandomTerm {
    /** The term (1 | g). */
    public static Grouped intercepts(int[] level, int levels) {
      double[] ones = new double[level.length];
      Arrays.fill(ones, 1);
      return new Grouped(level, levels, new double[][] {ones}, false);
    }

    /**
     * For each level, the other term's level that has all its rows with trials, if they all have
     * one.
     */
    public Optional<int[]> parents(Grouped outer, int[] trials) {
      int[] parent = new int[levels];
      boolean[] seen = new boolean[levels];
      for (int row = 0; row < trials.length; row++) {
        if (trials[row] > 0) {
          if (seen[level[row]] && parent[level[row]] != outer.level[row]) {
            return Optional.empty();
          }
          seen[level[row]] = true;
          parent[level[row]] = outer.level[row];
        }
      }
      return Optional.of(parent);
    }

    @Override
    public int width() {
      return loadings.length;
    }

    @Override
    public void addTo(double[] predictor, double[] effects) {
      for (int a = 0; a < loadings.length; a++) {
        for (int row = 0; row < level.length; row++) {
          predictor[row] += loadings[a][row] * effects[level[row] * loadings.length + a];
        }
      }
    }
  }

  /**
   * Any loading matrix Z with one sigma, stored by its non-zeros. Each column is a level.
   *
   * @param start column j has the entries from {@code start[j]} up to {@code start[j + 1]}
   * @param row distinct within a column
   */
  record General(int[] start, int[] row, double[] value) implements RandomTerm {
    /** From Z as [column][row]. */
    public static General dense(double[][] columns) {
      int[] start = new int[columns.length + 1];
      for (int j = 0; j < columns.length; j++) {
        start[j + 1] = start[j];
        for (double entry : columns[j]) {
          start[j + 1] += entry == 0 ? 0 : 1;
        }
      }
      int[] row = new int[start[columns.length]];
      double[] value = new double[row.length];
      int at = 0;
      for (double[] column : columns) {
        for (int i = 0; i < column.length; i++) {
          if (column[i] != 0) {
            row[at] = i;
            value[at++] = column[i];
          }
        }
      }
      return new General(start, row, value);
    }

    @Override
    public int levels() {
      return start.length - 1;
    }

    @Override
    public int width() {
      return 1;
    }

    @Override
    public boolean correlated() {
      return false;
    }

    @Override
    public void addTo(double[] predictor, double[] effects) {
      for (int j = 0; j < levels(); j++) {
        for (int at = start[j]; at < start[j + 1]; at++) {
          predictor[row[at]] += value[at] * effects[j];
        }
      }
    }
  }
}
