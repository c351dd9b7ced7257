package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Vectors;

/**
 * What the observed information says of the estimates, on the user's scale. NaN is unknown.
 *
 * @param columns those of X that were estimated
 * @param covariance of their coefficients
 * @param spreads the ends of a 95% interval for each effect's standard deviation, term by term, and
 *     then for any tau
 * @param profiled whether the effects' intervals are from the profile likelihood
 */
@SuppressWarnings("ArrayRecordComponent")
public record Uncertainty(
    int[] columns, double[][] covariance, double[][] spreads, boolean profiled) {
  public static final double NORMAL_975 = 1.959963984540054;

  /** An error is withheld if the weak ridge accounts for more than this share of its variance. */
  private static final double RIDGE_SHARE = 0.02;

  /** The relative step of a derivative by differences. */
  private static final double NUDGE = 1e-6;

  static Uncertainty none(PreparedDesign problem) {
    double[][] spreads = new double[sizes(problem, problem.factors.start()).length][];
    Arrays.setAll(spreads, at -> new double[] {Double.NaN, Double.NaN});
    return new Uncertainty(new int[0], new double[0][], spreads, false);
  }

  /** For the given columns, allowing for the uncertainty of L where that is not on its boundary. */
  static Uncertainty of(
      PreparedDesign problem,
      Integrals integrals,
      double[] theta,
      int[] columns,
      ThetaPenalty ridge) {
    int[] coordinates =
        Arrays.stream(problem.withFactors(columns))
            .filter(j -> j < problem.data().fixed() || theta[j] != 0)
            .toArray();
    if (coordinates.length == 0) {
      return none(problem);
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
      return none(problem);
    }
    return new Uncertainty(
        columns,
        covariance(problem, factor, columns, coordinates, ridge),
        waldIntervals(problem, factor, theta, coordinates),
        false);
  }

  /** A column's standard error. */
  public double error(int column) {
    int at = Arrays.binarySearch(columns, column);
    return at < 0 ? Double.NaN : Math.sqrt(covariance[at][at]);
  }

  private static double[][] covariance(
      PreparedDesign problem,
      Cholesky factor,
      int[] columns,
      int[] coordinates,
      ThetaPenalty ridge) {
    double[][] covariance = new double[columns.length][columns.length];
    SparseVector[] derivatives =
        Arrays.stream(columns)
            .mapToObj(column -> SparseVector.dense(problem.basis.derivative(column, coordinates)))
            .map(dense -> dense.on(dense.support()))
            .toArray(SparseVector[]::new);
    for (int i = 0; i < columns.length; i++) {
      double[] solved = factor.solve(derivatives[i].toDense());
      double fromRidge = 0;
      for (int j = 0; j < columns.length; j++) {
        fromRidge += ridge.ridge(columns[j]) * solved[j] * solved[j];
      }
      boolean withheld = fromRidge > RIDGE_SHARE * dot(derivatives[i], solved);
      for (int j = 0; j <= i; j++) {
        covariance[i][j] =
            withheld || Double.isNaN(covariance[j][j]) ? Double.NaN : dot(derivatives[j], solved);
        covariance[j][i] = covariance[i][j];
      }
    }
    return covariance;
  }

  private static double dot(SparseVector sparse, double[] dense) {
    return IntStream.range(0, sparse.size())
        .mapToDouble(at -> sparse.values()[at] * dense[sparse.indices()[at]])
        .sum();
  }

  /** On the log scale, by the delta method. A size of 0 has no upper end there. */
  private static double[][] waldIntervals(
      PreparedDesign problem, Cholesky factor, double[] theta, int[] coordinates) {
    double[] sizes = sizes(problem, theta);
    double[][] slopes = new double[sizes.length][coordinates.length];
    boolean curved = true;
    for (int at = 0; at < coordinates.length; at++) {
      if (coordinates[at] >= problem.data().fixed()) {
        double[] nudged = theta.clone();
        nudged[coordinates[at]] *= 1 + NUDGE;
        double[] moved = sizes(problem, nudged);
        for (int which = 0; which < sizes.length; which++) {
          slopes[which][at] = (moved[which] / sizes[which] - 1) / (NUDGE * theta[coordinates[at]]);
        }
        curved &= !factor.isPassedOver(at);
      }
    }
    double[][] intervals = new double[sizes.length][];
    for (int which = 0; which < sizes.length; which++) {
      double ratio =
          curved
              ? StrictMath.exp(
                  NORMAL_975 * Math.sqrt(Vectors.dot(slopes[which], factor.solve(slopes[which]))))
              : Double.NaN;
      intervals[which] =
          sizes[which] == 0
              ? new double[] {0, Double.NaN}
              : new double[] {sizes[which] / ratio, sizes[which] * ratio};
    }
    return intervals;
  }

  /** The user's standard deviations, and any tau. */
  private static double[] sizes(PreparedDesign problem, double[] theta) {
    return problem.data().sizes(problem.basis.withUsersFactors(theta));
  }
}
