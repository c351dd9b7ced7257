package org.mcprox.simulate;

import java.util.SplittableRandom;
import org.mcprox.InputException;
import org.mcprox.internal.Streams;

/**
 * Draws the paper's logistic mixed model: standard normal covariates, each correlated 0.8 with the
 * one before; 2% of the coefficients uniform on (1, 5) and the rest zero; no intercept; and a
 * random intercept of variance 0.1 for each of 5 equal runs of rows.
 */
public final class MixedSimulator {
  private final int covariates;
  private int nonZero;
  private int groups = 5;
  private double sigma = Math.sqrt(0.1);
  private double correlation = 0.8;
  private double strength = 1;
  private long seed = 1;

  private MixedSimulator(int covariates) {
    this.covariates = Sizes.within("the number of covariates", covariates, 1, 1_000_000);
    nonZero = Math.max(1, (covariates + 25) / 50);
  }

  public static MixedSimulator logistic(int covariates) {
    return new MixedSimulator(covariates);
  }

  /** How many coefficients are not zero. */
  public MixedSimulator nonZero(int count) {
    nonZero = Sizes.within("the number of non-zero coefficients", count, 0, covariates);
    return this;
  }

  public MixedSimulator groups(int groups) {
    this.groups = groups;
    return this;
  }

  /** The standard deviation of the random intercepts. */
  public MixedSimulator sigma(double sigma) {
    this.sigma = Sizes.notNegative("sigma", sigma);
    return this;
  }

  /** The correlation of neighbouring covariates. */
  public MixedSimulator correlation(double correlation) {
    if (!(Math.abs(correlation) < 1)) {
      throw new InputException("the correlation must lie between -1 and 1, not " + correlation);
    }
    this.correlation = correlation;
    return this;
  }

  /** Multiplies every coefficient. */
  public MixedSimulator strength(double strength) {
    this.strength = Sizes.notNegative("the strength", strength);
    return this;
  }

  public MixedSimulator seed(long seed) {
    this.seed = seed;
    return this;
  }

  /** Draws the coefficients, the random effects and so many rows. */
  public SimulatedMixed draw(int rows) {
    Sizes.within("the number of rows", rows, 1, 1_000_000_000);
    Sizes.within("the number of groups", groups, 1, rows);
    SplittableRandom random = new SplittableRandom(Streams.child(seed, 0));
    double[] coefficients = new double[covariates];
    for (int column = 0, left = nonZero; left > 0; column++) {
      if (random.nextInt(covariates - column) < left) {
        coefficients[column] = Sizes.rounded(strength * (1 + 4 * random.nextDouble()));
        left--;
      }
    }
    double sd = Sizes.rounded(sigma);
    double[] effects = new double[groups];
    for (int group = 0; group < groups; group++) {
      effects[group] = sd * random.nextGaussian();
    }
    return new SimulatedMixed(rows, coefficients, sd, effects, correlation, Streams.child(seed, 1));
  }
}
