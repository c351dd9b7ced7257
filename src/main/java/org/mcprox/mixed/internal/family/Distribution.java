package org.mcprox.mixed.internal.family;

import java.io.Serializable;
import java.util.function.DoubleFunction;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.Family;

/**
 * All that a mixed model needs to know of its response's family. A family with a dispersion has one
 * more parameter, tau, which is like a standard deviation: its sign does not matter, and at 0 it is
 * idle.
 */
public interface Distribution extends Serializable {
  /** The part of the log-likelihood that no predictor changes, with its derivatives in tau. */
  record Constant(double value, double slope, double bend) {}

  static Distribution of(Family family) {
    return switch (family) {
      case BINOMIAL -> new Binomial();
      case POISSON -> new Poisson();
      case NEGBIN -> new NegativeBinomial();
    };
  }

  Family family();

  /** As in "Poisson mixed model". */
  String title();

  /** What the linear predictor is, such as "log odds". */
  String scale();

  RowLaw law(double tau);

  /** The constant of these rows, as a function of tau. */
  DoubleFunction<Constant> constant(int[] counts, int[] trials);

  /** The mean response of one trial, when its predictor is normal. */
  double mean(double predictor, double sd);

  /** The chance of at most this count, which is below any number of trials. */
  double cumulative(int count, int trials, double predictor, double tau);

  /** The response at a uniform draw, by inversion. */
  default int quantile(double chance, int trials, double predictor, double tau) {
    long most = isCount() && trials > 0 ? Integer.MAX_VALUE : trials;
    long below = -1;
    long above = 0;
    while (above < most && cumulative((int) above, trials, predictor, tau) < chance) {
      below = above;
      above = Math.min(most, 2 * above + 1);
    }
    while (above - below > 1) {
      long middle = (above + below) / 2;
      if (cumulative((int) middle, trials, predictor, tau) < chance) {
        below = middle;
      } else {
        above = middle;
      }
    }
    return (int) above;
  }

  /** Whether a response has no upper bound. Each row then counts as one trial. */
  default boolean isCount() {
    return !law(0).isBinomial();
  }

  default boolean hasDispersion() {
    return law(0).dispersed();
  }
}
