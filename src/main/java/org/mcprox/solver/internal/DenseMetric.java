package org.mcprox.solver.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;

/**
 * A metric held as a full matrix.
 *
 * <p>Coordinates with a smooth penalty are eliminated exactly, which also centres the others and so
 * makes coordinate descent on them quick. The elimination is kept for the next call.
 */
public final class DenseMetric implements Metric {
  private static final int MOST_PASSES = 20_000;

  private final double[][] matrix;
  private @Nullable Elimination elimination;

  /** The matrix is symmetric and positive definite. It is kept, and never changed. */
  public DenseMetric(double[][] matrix) {
    this.matrix = matrix;
  }

  public double[][] matrix() {
    return matrix;
  }

  @Override
  public double[] times(double[] vector) {
    double[] product = new double[vector.length];
    for (int j = 0; j < vector.length; j++) {
      if (vector[j] != 0) {
        Vectors.add(product, vector[j], matrix[j]);
      }
    }
    return product;
  }

  @Override
  public double[] diagonal() {
    double[] diagonal = new double[matrix.length];
    Arrays.setAll(diagonal, j -> matrix[j][j]);
    return diagonal;
  }

  @Override
  public double[] minimize(
      double[] from, double[] gradient, Penalty penalty, double[] guess, double accuracy) {
    if (!(penalty instanceof CoordinatePenalty separate)) {
      return Metric.super.minimize(from, gradient, penalty, guess, accuracy);
    }
    Elimination reduced = eliminate(separate);
    double[] slope = reduced.forward(from, gradient);
    double[] keptSlope =
        Arrays.copyOfRange(slope, slope.length - reduced.kept.length, slope.length);
    double[] x = guess.clone();
    for (int i = 0; i < reduced.kept.length; i++) {
      double move = x[reduced.kept[i]] - from[reduced.kept[i]];
      if (move != 0) {
        Vectors.add(keptSlope, move, reduced.complement[i]);
      }
    }
    double before = Double.POSITIVE_INFINITY;
    for (int pass = 0; pass < MOST_PASSES; pass++) {
      Cholesky.checkAt(8 * pass + 7);
      double gain = descend(reduced, separate, x, keptSlope);
      // Gains fall geometrically, so their ratio tells what is left; the slowest part shows last.
      double ratio = Math.max(0.9, Math.min(0.9999, gain / before));
      if (!(gain / (1 - ratio) > accuracy)) {
        break;
      }
      before = gain;
    }
    reduced.backward(from, slope, x);
    return x;
  }

  private Elimination eliminate(CoordinatePenalty penalty) {
    if (elimination == null || !elimination.suits(penalty)) {
      elimination = new Elimination(matrix, penalty);
    }
    return elimination;
  }

  private static double descend(
      Elimination reduced, CoordinatePenalty penalty, double[] x, double[] slope) {
    double gain = 0;
    for (int i = 0; i < slope.length; i++) {
      int j = reduced.kept[i];
      if (penalty.groupOf(j) >= 0) {
        continue;
      }
      double curvature = reduced.complement[i][i];
      double next = penalty.proxOf(j, x[j] - slope[i] / curvature, 1 / curvature);
      double move = next - x[j];
      if (move != 0) {
        x[j] = next;
        Vectors.add(slope, move, reduced.complement[i]);
        gain += curvature * move * move / 2;
      }
    }
    for (int[] members : penalty.groups()) {
      gain += descendGroup(reduced, penalty, members, x, slope);
    }
    return gain;
  }

  /** A proximal step under a diagonal that bounds the group's block, by Gershgorin's theorem. */
  private static double descendGroup(
      Elimination reduced, CoordinatePenalty penalty, int[] members, double[] x, double[] slope) {
    int[] places = new int[members.length];
    Arrays.setAll(places, k -> Arrays.binarySearch(reduced.kept, members[k]));
    double[] pulls = new double[members.length];
    double[] curvatures = new double[members.length];
    for (int k = 0; k < members.length; k++) {
      for (int place : places) {
        curvatures[k] += Math.abs(reduced.complement[places[k]][place]);
      }
      pulls[k] = curvatures[k] * x[members[k]] - slope[places[k]];
    }
    double[] next = Groups.minimize(pulls, curvatures, penalty.slope(members[0]));
    double gain = 0;
    for (int k = 0; k < members.length; k++) {
      double move = next[k] - x[members[k]];
      if (move != 0) {
        x[members[k]] = next[k];
        Vectors.add(slope, move, reduced.complement[places[k]]);
        gain += curvatures[k] * move * move / 2;
      }
    }
    return gain;
  }
}
