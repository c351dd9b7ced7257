package org.mcprox.solver;

import java.util.random.RandomGenerator;

/**
 * The gradient of the smooth part f of an objective, or a Monte Carlo estimate of it.
 *
 * <p>The automatic solver takes f to be a summed negative log-likelihood, so that its curvature
 * gives the standard errors in which the tolerance is measured.
 */
@FunctionalInterface
public interface GradientOracle {
  /** Where an oracle's error comes from, which decides what schedules converge. */
  enum Sampling {
    /** No error: the paper's Algorithm 1. */
    EXACT,
    /** A mean over independent draws, so unbiased. */
    INDEPENDENT,
    /** A mean along Markov chains that the oracle keeps from one call to the next. */
    MARKOV
  }

  /**
   * Overwrites {@code gradient} with a mean over so many samples at theta.
   *
   * @param random the only source of randomness to use, if runs are to repeat
   */
  void gradient(double[] theta, int samples, RandomGenerator random, double[] gradient);

  default Sampling sampling() {
    return Sampling.INDEPENDENT;
  }

  /** f(theta) where it can be computed exactly, else NaN. */
  default double value(double[] theta) {
    return Double.NaN;
  }
}
