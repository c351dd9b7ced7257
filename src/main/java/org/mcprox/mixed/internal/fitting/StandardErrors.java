package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Vectors;

/** Standard errors of the fixed effects from the observed information. */
final class StandardErrors {
  /** An error is withheld if the weak ridge accounts for more than this share of its variance. */
  private static final double RIDGE_SHARE = 0.02;

  private StandardErrors() {}

  /** All NaN. */
  static double[] none(PreparedDesign problem) {
    double[] errors = new double[problem.data().fixed()];
    Arrays.fill(errors, Double.NaN);
    return errors;
  }

  /** For the given columns, allowing for the uncertainty of L where that is not on its boundary. */
  public static double[] of(
      PreparedDesign problem,
      Integrals integrals,
      double[] theta,
      int[] columns,
      ThetaPenalty ridge) {
    int[] coordinates =
        Arrays.stream(problem.withFactors(columns))
            .filter(j -> j < problem.data().fixed() || theta[j] != 0)
            .toArray();
    double[] errors = none(problem);
    if (columns.length == 0) {
      return errors;
    }
    double[][] information =
        integrals.information(Stage.of(Stage.Kind.INFERENCE).part("errors"), theta, coordinates);
    double[][] held = new double[coordinates.length][];
    for (int i = 0; i < held.length; i++) {
      held[i] = information[i].clone();
      held[i][i] += ridge.ridge(coordinates[i]);
    }
    Cholesky factor = new Cholesky(held, held.length, 1e-12);
    if (IntStream.range(0, columns.length).anyMatch(factor::isPassedOver)) {
      problem
          .run
          .monitor()
          .warn(
              "There are no standard errors: the observed information is singular, as when columns are nearly aliased.");
      return errors;
    }
    for (int column : columns) {
      double[] derivative = problem.basis.derivative(column, coordinates);
      double[] covariances = factor.solve(derivative);
      double variance = Vectors.dot(derivative, covariances);
      double fromRidge = 0;
      for (int i = 0; i < columns.length; i++) {
        fromRidge += ridge.ridge(columns[i]) * covariances[i] * covariances[i];
      }
      errors[column] = fromRidge > RIDGE_SHARE * variance ? Double.NaN : Math.sqrt(variance);
    }
    return errors;
  }
}
