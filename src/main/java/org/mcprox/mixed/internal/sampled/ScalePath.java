package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.mcprox.internal.Streams;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood.Marginal;
import org.mcprox.solver.internal.Vectors;

/**
 * The log-likelihood by path sampling (Gelman and Meng, 1998), for effects too entangled for
 * importance sampling. All factors are scaled by t, and the score in t is integrated from 0, where
 * the model is a plain regression, to 1.
 */
final class ScalePath {
  /** Polya-Gamma draws, beyond which a wider standard error is accepted. */
  private static final double BUDGET = 4e8;

  private static final int LEAST_SWEEPS = 8;

  private ScalePath() {}

  /** Without the family's constant. The sampler's Gaussian fit must be at theta. */
  static Marginal estimate(Sampler sampler, double[] theta, double error, long stream) {
    MixedData data = sampler.data;
    // The score bends where t^2 times a level's precision passes 1, and is smooth in asinh of that.
    double sharpest = Vectors.largest(sampler.fit().precision.levelFactors);
    double range = StrictMath.log(sharpest + Math.sqrt(1 + sharpest * sharpest));
    int nodes = (int) Math.min(24, 4 + 1.5 * range);
    int[] spreads =
        Arrays.copyOfRange(
            Vectors.range(theta.length), data.fixed(), data.firstParameter(data.terms().size()));
    double[] direction =
        Arrays.copyOfRange(theta, data.fixed(), data.firstParameter(data.terms().size()));
    double value = withoutEffects(data, sampler.fit().point);
    double variance = 0;
    for (int node = 0; node < nodes; node++) {
      double[] rule = gaussLegendre(node, nodes);
      double t = StrictMath.sinh(range * rule[0]) / StrictMath.sinh(range);
      double weight = rule[1] * range * StrictMath.cosh(range * rule[0]) / StrictMath.sinh(range);
      double[] scaled = theta.clone();
      for (int spread : spreads) {
        scaled[spread] *= t;
      }
      long key = Streams.child(stream, node);
      sampler.begin(scaled, Streams.child(key, 0));
      // The pilot sizes the batch and is then dropped, so it also completes the burn-in.
      long pilot = Math.max(LEAST_SWEEPS, sampler.sweepsIn(4));
      double[] rough = slope(sampler.gradients(spreads, pilot, Streams.child(key, 1)), direction);
      double needed = pilot * rough[1] * weight * weight * nodes / (error * error);
      double affordable = BUDGET / nodes / sampler.drawsPerSample / sampler.count;
      long sweeps = Math.max(pilot, (long) Math.min(needed, affordable));
      double[] slope = slope(sampler.gradients(spreads, sweeps, Streams.child(key, 2)), direction);
      value -= weight * slope[0];
      variance += weight * weight * slope[1];
    }
    return new Marginal(value, Math.sqrt(variance));
  }

  /** The mean of the gradients along the direction, and its variance. */
  private static double[] slope(double[][] gradients, double[] direction) {
    double mean = Vectors.dot(Vectors.mean(gradients), direction);
    double squares = 0;
    for (double[] gradient : gradients) {
      double deviation = Vectors.dot(gradient, direction) - mean;
      squares += deviation * deviation;
    }
    return new double[] {mean, squares / gradients.length / (gradients.length - 1)};
  }

  private static double withoutEffects(MixedData data, Point point) {
    double sum = 0;
    for (int row = 0; row < data.rows(); row++) {
      sum += point.law.logDensity(data.successes()[row], data.trials()[row], point.fixed[row]);
    }
    return sum;
  }

  /**
   * One node of the rule on [0, 1], and its weight, by Newton's method on Legendre's polynomial.
   */
  private static double[] gaussLegendre(int node, int count) {
    double x = -StrictMath.cos(Math.PI * (node + 0.75) / (count + 0.5));
    double slope = 1;
    for (int step = 0; step < 8; step++) {
      double before = 1;
      double value = x;
      for (int degree = 2; degree <= count; degree++) {
        double next = ((2 * degree - 1) * x * value - (degree - 1) * before) / degree;
        before = value;
        value = next;
      }
      slope = count * (x * value - before) / (x * x - 1);
      x -= value / slope;
    }
    return new double[] {(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)};
  }
}
