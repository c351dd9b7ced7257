package org.mcprox.solver;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.mcprox.penalty.Penalty;

/**
 * f(x) = (x - centre)' H (x - centre) / 2 with H = scale * rho^|i - j|. Its gradient's noise is
 * Gaussian: independent, or an autoregression that persists between calls.
 */
final class NoisyQuadratic implements GradientOracle {
  private static final double PERSISTENCE = 0.7;

  private final double[] centre;
  private final double[][] hessian;
  private final double noise;
  private final Sampling sampling;
  private final double[] chain;

  NoisyQuadratic(double[] centre, double scale, double rho, double noise, Sampling sampling) {
    this.centre = centre;
    this.noise = noise;
    this.sampling = sampling;
    chain = new double[centre.length];
    hessian = new double[centre.length][centre.length];
    for (int i = 0; i < centre.length; i++) {
      for (int j = 0; j < centre.length; j++) {
        hessian[i][j] = scale * Math.pow(rho, Math.abs(i - j));
      }
    }
  }

  @Override
  public void gradient(double[] theta, int samples, RandomGenerator random, double[] gradient) {
    for (int i = 0; i < theta.length; i++) {
      gradient[i] = exactGradient(theta, i);
      if (sampling == Sampling.INDEPENDENT) {
        gradient[i] += noise * random.nextGaussian() / Math.sqrt(samples);
      }
      for (int draw = 0; sampling == Sampling.MARKOV && draw < samples; draw++) {
        chain[i] =
            PERSISTENCE * chain[i]
                + random.nextGaussian() * Math.sqrt(1 - PERSISTENCE * PERSISTENCE);
        gradient[i] += noise * chain[i] / samples;
      }
    }
  }

  @Override
  public Sampling sampling() {
    return sampling;
  }

  double objective(double[] theta, Penalty penalty) {
    double sum = penalty.value(theta);
    for (int i = 0; i < theta.length; i++) {
      sum += (theta[i] - centre[i]) * exactGradient(theta, i) / 2;
    }
    return sum;
  }

  /** By plain proximal steps, small enough to be safe and many enough to be exact. */
  double[] minimum(Penalty penalty) {
    double step = 1 / (hessian[0][0] * centre.length);
    double[] x = new double[centre.length];
    for (int iteration = 0; iteration < 20_000; iteration++) {
      double[] before = x.clone();
      Arrays.setAll(x, i -> before[i] - step * exactGradient(before, i));
      penalty.prox(x, step);
    }
    return x;
  }

  private double exactGradient(double[] theta, int i) {
    double sum = 0;
    for (int j = 0; j < theta.length; j++) {
      sum += hessian[i][j] * (theta[j] - centre[j]);
    }
    return sum;
  }
}
