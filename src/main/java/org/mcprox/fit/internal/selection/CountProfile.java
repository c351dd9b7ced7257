package org.mcprox.fit.internal.selection;

import org.mcprox.internal.Logistic;

/**
 * The deviance of one term whose statistic is a count between bounds, as if that count were
 * binomial with the quadratic's curvature. Near a bound the Wald statistic falls to zero and the
 * score statistic overshoots; this does neither.
 */
final class CountProfile {
  /** A ridge keeps a fitted count off its bound by about its curvature, up to this. */
  private static final double NEAREST = 0.5;

  private CountProfile() {}

  /** What adding a term with this score gains. */
  static double gain(double below, double above, double score, double curvature) {
    double total = below + above;
    double expected = below - score;
    if (!(expected > 0 && expected < total)) {
      return score * score / curvature;
    }
    return deviance(below, expected, total) * variance(expected, total) / curvature;
  }

  /** What dropping a term with this estimate loses. */
  static double loss(double below, double above, double estimate, double curvature) {
    double total = below + above;
    if (total < 1) {
      return estimate * estimate * curvature;
    }
    double nearest = Math.min(curvature, NEAREST);
    double fitted = Math.max(nearest, Math.min(total - nearest, below));
    double dispersion = Math.min(1, curvature / variance(fitted, total));
    double shift = estimate * Math.sqrt(dispersion * curvature / variance(fitted, total));
    double expected = total * Logistic.of(StrictMath.log(fitted / (total - fitted)) - shift);
    return deviance(below, expected, total) / dispersion;
  }

  private static double variance(double mean, double total) {
    return mean * (total - mean) / total;
  }

  private static double deviance(double seen, double expected, double total) {
    return 2 * (entropy(seen, expected) + entropy(total - seen, total - expected));
  }

  private static double entropy(double seen, double expected) {
    return seen <= 0 ? 0 : seen * StrictMath.log(seen / Math.max(expected, Double.MIN_NORMAL));
  }
}
