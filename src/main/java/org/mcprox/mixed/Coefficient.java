package org.mcprox.mixed;

/**
 * A fixed effect, on the data's own scale.
 *
 * @param term its name as R gives it, such as {@code (Intercept)} or {@code urbanY}
 * @param standardError from the observed information; NaN where it has no meaning, as under a
 *     penalty
 * @param penalized the penalized estimate behind a refit; NaN if the fit is not a refit
 */
public record Coefficient(String term, double estimate, double standardError, double penalized) {
  private static final double NORMAL_975 = 1.959963984540054;

  /** The lower end of the 95% Wald interval, or NaN. */
  public double lower() {
    return estimate - NORMAL_975 * standardError;
  }

  /** The upper end of the 95% Wald interval, or NaN. */
  public double upper() {
    return estimate + NORMAL_975 * standardError;
  }
}
