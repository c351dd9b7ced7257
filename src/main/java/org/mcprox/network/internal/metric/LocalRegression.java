package org.mcprox.network.internal.metric;

import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Vectors;

/**
 * A statistic as a linear function of a few others, its parents, plus a residual.
 *
 * @param variance the residual's
 */
record LocalRegression(int[] parents, double[] coefficients, double variance) {
  /** A covariance by position in a working set. */
  interface Covariance {
    double of(int first, int second);
  }

  static LocalRegression fit(int target, int[] parents, Covariance covariance) {
    int size = parents.length;
    double[][] matrix = new double[size][size];
    double[] gradient = new double[size];
    for (int i = 0; i < size; i++) {
      gradient[i] = -covariance.of(parents[i], target);
      for (int j = 0; j <= i; j++) {
        matrix[i][j] = covariance.of(parents[i], parents[j]);
        matrix[j][i] = matrix[i][j];
      }
    }
    double[] zero = new double[size];
    double[] coefficients =
        new DenseMetric(matrix).minimize(zero, gradient, CoordinatePenalty.NONE, zero, 0);
    return new LocalRegression(
        parents, coefficients, covariance.of(target, target) + Vectors.dot(coefficients, gradient));
  }

  LocalRegression scaled(double factor) {
    return new LocalRegression(parents, coefficients, variance * factor);
  }

  /** The part of a vector's entry that its parents' entries predict. */
  double predict(double[] vector) {
    double sum = 0;
    for (int k = 0; k < parents.length; k++) {
      sum += coefficients[k] * vector[parents[k]];
    }
    return sum;
  }

  /** The transpose of {@link #predict}. */
  void spread(double amount, double[] vector) {
    for (int k = 0; k < parents.length; k++) {
      vector[parents[k]] += coefficients[k] * amount;
    }
  }
}
