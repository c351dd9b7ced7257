package org.mcprox.solver.internal;

import java.util.Arrays;
import org.mcprox.penalty.internal.CoordinatePenalty;

/**
 * A symmetric matrix with the coordinates that have a smooth penalty solved for: a Cholesky
 * factorization that stops after them, and leaves the Schur complement on the rest.
 */
final class Elimination {
  /** A pivot is held to this share of its diagonal entry, so that aliased coordinates stay put. */
  private static final double LEAST_PIVOT = 1e-12;

  /** The coordinates that remain. */
  final int[] kept;

  final double[][] complement;

  /** The eliminated coordinates, then the kept ones. */
  private final int[] order;

  /** For each coordinate, its ridge if it is eliminated, and else -1. */
  private final double[] ridges;

  /** The rows of the upper factor, one for each eliminated coordinate. */
  private final double[][] factor;

  Elimination(double[][] matrix, CoordinatePenalty penalty) {
    int size = matrix.length;
    ridges = ridgesOf(penalty, size);
    order = new int[size];
    int smooth = 0;
    for (int j = 0; j < size; j++) {
      if (ridges[j] >= 0) {
        order[smooth++] = j;
      }
    }
    for (int j = 0, next = smooth; j < size; j++) {
      if (ridges[j] < 0) {
        order[next++] = j;
      }
    }
    kept = Arrays.copyOfRange(order, smooth, size);
    factor = new double[smooth][];
    complement = new double[kept.length][];
    for (int i = 0; i < size; i++) {
      Cholesky.checkAt(i);
      double[] row = reducedRow(matrix[order[i]], i, Math.min(i, smooth));
      if (i < smooth) {
        double scale = 1 / Math.sqrt(row[i]);
        for (int j = i; j < size; j++) {
          row[j] *= scale;
        }
        factor[i] = row;
      } else {
        complement[i - smooth] = Arrays.copyOfRange(row, smooth, size);
        for (int j = 0; j < i - smooth; j++) {
          complement[i - smooth][j] = complement[j][i - smooth];
        }
      }
    }
  }

  boolean suits(CoordinatePenalty penalty) {
    return Arrays.equals(ridges, ridgesOf(penalty, ridges.length));
  }

  /** The forward substitution, followed by the gradient that is left on the kept coordinates. */
  double[] forward(double[] from, double[] gradient) {
    double[] slope = new double[order.length];
    for (int i = 0; i < order.length; i++) {
      slope[i] = gradient[order[i]] + Math.max(0, ridges[order[i]]) * from[order[i]];
    }
    for (int i = 0; i < factor.length; i++) {
      slope[i] /= factor[i][i];
      Vectors.subtract(slope, slope[i], factor[i], i + 1);
    }
    return slope;
  }

  /** Sets the eliminated coordinates of x to their best values, given the kept ones. */
  void backward(double[] from, double[] forward, double[] x) {
    double[] move = new double[order.length];
    for (int i = factor.length; i < order.length; i++) {
      move[i] = x[order[i]] - from[order[i]];
    }
    for (int i = factor.length - 1; i >= 0; i--) {
      move[i] = -(forward[i] + Vectors.dot(factor[i], move)) / factor[i][i];
      x[order[i]] = from[order[i]] + move[i];
    }
  }

  private double[] reducedRow(double[] source, int i, int pivots) {
    double[] row = new double[order.length];
    for (int j = i; j < order.length; j++) {
      row[j] = source[order[j]];
    }
    row[i] += Math.max(0, ridges[order[i]]);
    double least = Math.max(LEAST_PIVOT * row[i], 1e-300);
    Vectors.subtractRows(row, i, factor, 0, pivots, k -> factor[k][i]);
    row[i] = Math.max(row[i], least);
    return row;
  }

  private static double[] ridgesOf(CoordinatePenalty penalty, int size) {
    double[] ridges = new double[size];
    for (int j = 0; j < size; j++) {
      ridges[j] = penalty.isQuadratic(j) ? penalty.ridge(j) : -1;
    }
    return ridges;
  }
}
