package org.mcprox.backend.internal;

/**
 * The log density of a row's count y at its predictor eta, less what does not depend on eta: y eta
 * - (n / a) log(1 + a m), where m = exp(eta). Its {@link #rate} is c = m / (1 + a m), and y has the
 * residual y - n c. Binomial rows have a = 1 and n trials, Poisson rows a = 0 and n = 1, and
 * negative binomial rows their dispersion for a and n = 1 + a y. A row with no trials and no count
 * adds nothing.
 *
 * @param saturation a
 * @param dispersed whether a is a parameter
 */
public record RowLaw(double saturation, boolean dispersed) {
  public static final RowLaw BINOMIAL = new RowLaw(1, false);
  public static final RowLaw POISSON = new RowLaw(0, false);

  /** Sums of means stay finite up to this predictor. */
  private static final double LARGEST = 600;

  /** Below this, a series stands in for a difference of logarithms. */
  private static final double SMALL = 0.1;

  public boolean isBinomial() {
    return saturation == 1 && !dispersed;
  }

  /** The m of a predictor. */
  public static double mean(double eta) {
    return PortableMath.exp(eta > LARGEST ? LARGEST : eta);
  }

  /** The n of a row. */
  public double size(int count, int trials) {
    return dispersed ? trials + saturation * count : trials;
  }

  public double rate(double mean) {
    return mean / (1 + saturation * mean);
  }

  /** In this form it keeps its digits when it is tiny. */
  public double residual(int count, int trials, double mean) {
    double others = dispersed ? trials : trials - saturation * count;
    return (count - others * mean) / (1 + saturation * mean);
  }

  /** The curvature in eta. */
  public double variance(int count, int trials, double mean) {
    double rest = 1 / (1 + saturation * mean);
    return size(count, trials) * (mean * rest) * rest;
  }

  /** About the most that {@link #variance} is where the row is likely. */
  public double largestVariance(int count, int trials) {
    return isBinomial()
        ? trials / 4.0
        : Math.min(count + 1.0, size(count, trials) / (4 * saturation));
  }

  public double logDensity(int count, int trials, double eta) {
    return logDensity(count, trials, eta, mean(eta));
  }

  /** For a caller that has the mean already. */
  public double logDensity(int count, int trials, double eta, double mean) {
    double cumulant =
        saturation == 0
            ? mean * (1 + Math.max(0, eta - LARGEST))
            : (PortableMath.log1p(saturation * mean) + Math.max(0, eta - LARGEST)) / saturation;
    return count * eta - size(count, trials) * cumulant;
  }

  /** The derivative of a dispersed row's log density in a. */
  public double dispersionScore(int count, double rate) {
    double t = saturation * rate;
    return rate * (rate * (0.5 + t * remainder(t)) - count);
  }

  /** {@link #dispersionScore} where the residual is zero, which holds nearly all of its size. */
  public double saturatedScore(int count) {
    return dispersionScore(count, rate(count));
  }

  /** The second derivative in a. That in a and eta is minus the rate times the residual. */
  public double dispersionBend(int count, double rate) {
    return rate * rate * (count - 2 * rate * remainder(saturation * rate));
  }

  /** The series of -log(1 - t) from its cube on, over that cube. */
  private static double remainder(double t) {
    if (t < SMALL) {
      double sum = 0;
      for (int power = 17; power >= 3; power--) {
        sum = sum * t + 1.0 / power;
      }
      return sum;
    }
    return (-PortableMath.log(Math.max(1e-16, 1 - t)) - t - t * t / 2) / (t * t * t);
  }
}
