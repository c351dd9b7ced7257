package org.mcprox.mixed;

/** The distribution of a response, given the random effects. */
public enum Family {
  /** Successes out of one trial or several, with the logit link. */
  BINOMIAL,
  /** Counts, with the log link. */
  POISSON,
  /**
   * Counts of mean m and variance m + m^2 / r, with the log link. The dispersion r is estimated.
   */
  NEGBIN
}
