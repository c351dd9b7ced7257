package org.mcprox.mixed;

import org.apache.commons.numbers.gamma.Erfc;
import org.mcprox.mixed.internal.fitting.Uncertainty;

/**
 * A fixed effect, on the data's own scale.
 *
 * @param term its name as R gives it, such as {@code (Intercept)} or {@code urbanY}
 * @param standardError from the observed information; NaN where it has no meaning, as under a
 *     penalty
 * @param penalized the penalized estimate behind a refit; NaN if the fit is not a refit
 */
public record Coefficient(String term, double estimate, double standardError, double penalized) {
  /** The estimate over its standard error, or NaN. */
  public double z() {
    return estimate / standardError;
  }

  /**
   * The two-sided Wald p-value; NaN if there is no standard error, or if the terms were selected.
   */
  public double pValue() {
    return Double.isNaN(penalized) ? Erfc.value(Math.abs(z()) / Math.sqrt(2)) : Double.NaN;
  }

  /** The lower end of the 95% Wald interval, or NaN. */
  public double lower() {
    return estimate - Uncertainty.NORMAL_975 * standardError;
  }

  /** The upper end of the 95% Wald interval, or NaN. */
  public double upper() {
    return estimate + Uncertainty.NORMAL_975 * standardError;
  }
}
