package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.solver.internal.Vectors;

/**
 * A Gaussian near the posterior of the effects: Newton's method on residuals and weights that are
 * averaged over each predictor's spread. It supplies starts, proposals and the coefficients of
 * control variates, so a poor fit costs time and never biases an answer.
 */
final class GaussianFit {
  private static final int MOST_STEPS = 40;
  private static final double LONGEST_STEP = 2;

  /** The squared Newton step, for each effect and in posterior sds, at which to stop. */
  private static final double SETTLED = 3e-4;

  /** The five-point Gauss-Hermite rule. */
  private static final double NEAR = 1.355626179974266;

  private static final double FAR = 2.8569700138728056;
  private static final double MIDDLE_WEIGHT = 8.0 / 15;
  private static final double NEAR_WEIGHT = 0.2220759220056126;
  private static final double FAR_WEIGHT = 0.011257411327720691;

  final Point point;
  final Precision precision;
  final double[] mean;
  final double[] rowVariances;

  /** Z' times the mean residuals. */
  final double[] pull;

  /**
   * For each level K = Z'WZF over its own part of P, as [a][b]. A rise in F[a][b] is best answered
   * by moving the level's effects by -K[a] times the distance of u_b from its mean.
   */
  final double[] gains;

  private GaussianFit(
      Precision precision, double[] mean, double[] rowVariances, double[] residuals) {
    this.precision = precision;
    this.mean = mean;
    this.rowVariances = rowVariances;
    point = precision.point;
    Blocks blocks = point.blocks;
    pull = blocks.gather(blocks.loadings, residuals);
    gains = precision.levelSums(blocks.loadings, false);
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int at = blocks.firstProduct[t]; at < blocks.firstProduct[t + 1]; at += k * k) {
        for (int a = 0; a < k; a++) {
          Triangles.solve(precision.levelFactors, at, k, gains, at + a * k);
        }
      }
    }
  }

  /** Starts from this mean and these variances of the rows' predictors, which may all be zero. */
  static GaussianFit of(
      MixedData data, Coupling coupling, Point point, double[] startMean, double[] startVariances) {
    double[] mean = startMean.clone();
    double[] variances = startVariances.clone();
    if (!Vectors.isFinite(mean) || !Vectors.isFinite(variances)) {
      Arrays.fill(mean, 0);
      Arrays.fill(variances, 0);
    }
    double[] residuals = new double[data.rows()];
    double[] weights = new double[data.rows()];
    for (int steps = 1; ; steps++) {
      double[] predictor = point.spread(mean);
      Vectors.add(predictor, 1, point.fixed);
      if (point.law.isBinomial()) {
        average(data, predictor, variances, residuals, weights);
      } else {
        averageCounts(data, point.law, predictor, variances, residuals, weights);
      }
      Precision precision = new Precision(coupling, point, weights);
      double[] slope = Vectors.minus(point.gather(residuals), mean);
      double[] step = precision.solve(slope);
      double change = Vectors.dot(slope, step) / mean.length;
      boolean shortened = shorten(coupling, point.spread(step), step);
      Vectors.add(mean, 1, step);
      change += 0.1 * relax(variances, precision.rowVariances());
      if (!(change > SETTLED || shortened) || steps == MOST_STEPS) {
        return new GaussianFit(precision, mean, variances, residuals);
      }
    }
  }

  /**
   * The change in the residuals when the effects move by u, to first order, with its sign turned.
   */
  double[] absorbed(double[] u) {
    double[] change = point.spread(u);
    double[] weights = precision.weights;
    for (int row = 0; row < change.length; row++) {
      change[row] *= weights[row];
    }
    return change;
  }

  /** A draw of each level with all others held at their means, and its sd times {@code scale}. */
  void draw(double scale, Deviates random, double[] state) {
    Blocks blocks = point.blocks;
    for (int at = 0; at < state.length; at++) {
      state[at] = scale * random.gaussian();
    }
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int at = 0; at < blocks.get(t).effects(); at += k) {
        int factor = blocks.firstProduct[t] + at * k;
        Triangles.backward(precision.levelFactors, factor, k, state, blocks.firstEffect[t] + at);
      }
    }
    Vectors.add(state, 1, mean);
  }

  /**
   * About how many sweeps shrink a chain's distance from equilibrium by e: the precision of an
   * effect given the Polya-Gamma variables, over its precision without them. Rare events raise it.
   */
  double relaxationTime(int[] trials) {
    double[] omega = point.spread(mean);
    for (int row = 0; row < omega.length; row++) {
      double predictor = omega[row] + point.fixed[row];
      omega[row] = trials[row] / Math.sqrt(16 + 4 * predictor * predictor);
    }
    Blocks blocks = point.blocks;
    double longest = 1;
    for (int t = 0; t < blocks.count(); t++) {
      for (double[] z : point.scaled[t]) {
        double[] augmented = new double[blocks.get(t).levels()];
        double[] plain = new double[augmented.length];
        double[] squares = Point.times(z, z);
        Blocks.gather(blocks.get(t).level(), squares, 1, 0, omega, augmented);
        Blocks.gather(blocks.get(t).level(), squares, 1, 0, precision.weights, plain);
        double sum = 0;
        for (int level = 0; level < plain.length; level++) {
          sum += (1 + augmented[level]) / (1 + plain[level]);
        }
        longest = sum > longest * plain.length ? sum / plain.length : longest;
      }
    }
    return longest;
  }

  private static void average(
      MixedData data,
      double[] predictor,
      double[] variances,
      double[] residuals,
      double[] weights) {
    for (int row = 0; row < predictor.length; row++) {
      double odds = PortableMath.exp(Math.abs(predictor[row]));
      double sd = Math.sqrt(variances[row] < 1e4 ? variances[row] : 1e4);
      double near = PortableMath.exp(NEAR * sd);
      double far = PortableMath.exp(FAR * sd);
      double middle = 1 / (1 + odds);
      double nearUp = near / (near + odds);
      double nearDown = 1 / (1 + odds * near);
      double farUp = far / (far + odds);
      double farDown = 1 / (1 + odds * far);
      double rarer =
          MIDDLE_WEIGHT * middle
              + NEAR_WEIGHT * (nearUp + nearDown)
              + FAR_WEIGHT * (farUp + farDown);
      double variance =
          MIDDLE_WEIGHT * middle * (1 - middle)
              + NEAR_WEIGHT * (nearUp * (1 - nearUp) + nearDown * (1 - nearDown))
              + FAR_WEIGHT * (farUp * (1 - farUp) + farDown * (1 - farDown));
      int trials = data.trials()[row];
      int successes = data.successes()[row];
      residuals[row] =
          predictor[row] > 0 ? (successes - trials) + trials * rarer : successes - trials * rarer;
      weights[row] = trials * variance;
    }
  }

  /** Three nodes, kept near, since a mean with no bound would let the far ones rule. */
  private static void averageCounts(
      MixedData data,
      RowLaw law,
      double[] predictor,
      double[] variances,
      double[] residuals,
      double[] weights) {
    for (int row = 0; row < predictor.length; row++) {
      int count = data.successes()[row];
      int trials = data.trials()[row];
      double mean = RowLaw.mean(predictor[row]);
      double spread = PortableMath.exp(Math.sqrt(3 * Math.min(2, variances[row])));
      residuals[row] =
          (4 * law.residual(count, trials, mean)
                  + law.residual(count, trials, mean * spread)
                  + law.residual(count, trials, mean / spread))
              / 6;
      weights[row] =
          (4 * law.variance(count, trials, mean)
                  + law.variance(count, trials, mean * spread)
                  + law.variance(count, trials, mean / spread))
              / 6;
    }
  }

  /** Holds each component's step to what Newton's method can be trusted with. */
  private static boolean shorten(Coupling coupling, double[] rowSteps, double[] step) {
    double[] longest = new double[coupling.components];
    boolean shortened = false;
    for (int row = 0; row < rowSteps.length; row++) {
      if (Math.abs(rowSteps[row]) > LONGEST_STEP) {
        int c = coupling.componentOfRow(row);
        longest[c] = Math.max(longest[c], Math.abs(rowSteps[row]));
        shortened = true;
      }
    }
    for (int at = 0; shortened && at < step.length; at++) {
      step[at] *= LONGEST_STEP / Math.max(LONGEST_STEP, longest[coupling.component[at]]);
    }
    return shortened;
  }

  /** Moves most of the way, as all of it can oscillate, and returns the mean squared change. */
  private static double relax(double[] variances, double[] next) {
    double squares = 0;
    for (int row = 0; row < variances.length; row++) {
      double change = next[row] - variances[row];
      double relative = change / (1 + next[row]);
      squares += relative * relative;
      variances[row] += 0.7 * change;
    }
    return squares / variances.length;
  }
}
