package org.mcprox.mixed.internal.fitting;

import java.util.Locale;
import java.util.Optional;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;

/** Whether counts vary more, or no more, than their family allows for. */
final class Overdispersion {
  /**
   * Of Pearson's statistic to its degrees of freedom, and of its excess to its standard deviation.
   */
  private static final double CLEAR_RATIO = 1.3;

  private static final double CLEAR_Z = 4;

  private Overdispersion() {}

  static Optional<String> warning(
      PreparedDesign problem, double[] theta, MixedLikelihood.Effects effects, int coefficients) {
    MixedData data = problem.basis.withUsersTerms;
    if (data.family().hasDispersion() && data.tau(theta) == 0) {
      return Optional.of(
          "The dispersion runs to infinity: the counts vary no more than Poisson counts, so --family poisson is enough, and gives these estimates.");
    } else if (!data.family().isCount() || data.family().hasDispersion()) {
      return Optional.empty();
    }
    double[] predictor = data.fixedPredictor(theta);
    for (int term = 0; term < data.terms().size(); term++) {
      data.terms().get(term).addTo(predictor, effects.means()[term]);
    }
    double pearson = 0;
    double variance = 0;
    for (int row = 0; row < predictor.length; row++) {
      if (data.trials()[row] > 0) {
        double mean = Math.max(1e-3, RowLaw.mean(predictor[row]));
        pearson += Math.pow(data.successes()[row] - mean, 2) / mean;
        variance += 2 + 1 / Math.max(0.05, mean);
      }
    }
    // The effects take up some of the variation too, so this errs towards silence.
    int freedom = problem.design.rows() - coefficients;
    return freedom > 0
            && pearson > CLEAR_RATIO * freedom
            && pearson - freedom > CLEAR_Z * Math.sqrt(variance)
        ? Optional.of(
            String.format(
                Locale.ROOT,
                "The counts are overdispersed: Pearson's statistic is %.1f times its degrees of freedom, so the standard errors are too small. Use --family negbin, or add a random intercept for each row.",
                pearson / freedom))
        : Optional.empty();
  }
}
