package org.mcprox.mixed.internal.fitting;

import java.util.stream.IntStream;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.solver.internal.Vectors;

/**
 * A correlated term's loadings as the solver sees them. A slope on a year or a height is nearly the
 * intercept, and its variance is then lost in noise or rounding. Taking the earlier loadings out of
 * it gives the same model, since the covariance is free.
 */
final class SlopeBasis {
  /** A loading is replaced when the earlier ones leave less than this share of its squares. */
  private static final double LEAST_SHARE = 0.2;

  /** Relative to its row, a smaller entry of L is a zero that was rounded. */
  private static final double ROUNDING = 1e-13;

  final RandomTerm term;

  /** The user's loading a is the solver's, plus {@code taken[a][b]} times its earlier ones. */
  private final double[][] taken;

  private boolean changed;

  SlopeBasis(RandomTerm original, boolean mayChange) {
    taken = new double[original.width()][original.width()];
    if (mayChange && original instanceof RandomTerm.Grouped grouped && grouped.correlated()) {
      double[][] loadings = grouped.loadings().clone();
      double[][] orthogonal = new double[loadings.length][];
      for (int a = 0; a < loadings.length; a++) {
        orthogonal[a] = residual(loadings[a], orthogonal, taken[a], a);
        double share = squares(orthogonal[a]) / squares(loadings[a]);
        changed |= share < LEAST_SHARE;
      }
      term =
          changed
              ? new RandomTerm.Grouped(grouped.level(), grouped.levels(), orthogonal, true)
              : original;
    } else {
      term = original;
    }
  }

  boolean isChanged() {
    return changed;
  }

  /** Replaces a square factor of the user's effects, laid out by rows, with one of the solver's. */
  void toSolver(double[] factor) {
    int width = taken.length;
    for (int a = 0; changed && a < width; a++) {
      for (int later = a + 1; later < width; later++) {
        for (int column = 0; column < width; column++) {
          factor[a * width + column] += taken[later][a] * factor[later * width + column];
        }
      }
    }
  }

  /** Replaces the solver's L, which is square and laid out by rows, with the user's. */
  void toUser(double[] factor) {
    int width = taken.length;
    for (int a = width - 1; a >= 0; a--) {
      for (int later = a + 1; later < width; later++) {
        for (int column = 0; column < width; column++) {
          factor[a * width + column] -= taken[later][a] * factor[later * width + column];
        }
      }
    }
    triangulate(factor, width);
  }

  /** Makes a square factor lower triangular, with the same covariance. */
  static void triangulate(double[] factor, int width) {
    for (int a = 0; a < width; a++) {
      for (int column = a + 1; column < width; column++) {
        rotate(factor, width, a, column);
      }
      int row = a * width;
      double size = IntStream.range(row, row + width).mapToDouble(at -> Math.abs(factor[at])).sum();
      factor[row + a] = Math.abs(factor[row + a]) < ROUNDING * size ? 0 : factor[row + a];
    }
  }

  /** Turns two columns so that the second is zero in the first's row. L L' stays as it is. */
  private static void rotate(double[] factor, int width, int first, int second) {
    double length = StrictMath.hypot(factor[first * width + first], factor[first * width + second]);
    if (length == 0) {
      return;
    }
    double cos = factor[first * width + first] / length;
    double sin = factor[first * width + second] / length;
    for (int row = first * width; row < factor.length; row += width) {
      double kept = factor[row + first];
      factor[row + first] = cos * kept + sin * factor[row + second];
      factor[row + second] = cos * factor[row + second] - sin * kept;
    }
  }

  private static double[] residual(
      double[] loading, double[][] earlier, double[] shares, int count) {
    double[] residual = loading.clone();
    for (int b = 0; b < count; b++) {
      double squares = squares(earlier[b]);
      shares[b] = squares == 0 ? 0 : Vectors.dot(residual, earlier[b]) / squares;
      Vectors.add(residual, -shares[b], earlier[b]);
    }
    return residual;
  }

  private static double squares(double[] values) {
    return Vectors.dot(values, values);
  }
}
