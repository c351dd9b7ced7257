package org.mcprox.solver.internal;

import java.util.Locale;

/** The automatic solver's endings in plain words. */
public final class Verdicts {
  public static final String CHAINS_DISAGREE =
      "Not converged: chains from fresh starts disagree with the chains that were fitted, so the model has modes that the sampler does not move between.";

  static final String UNEVEN_SCALES =
      "Not converged: the parameters are on scales too far apart for a penalty that couples them. Standardize them.";

  private Verdicts() {}

  public static String converged(boolean exact, double error, double tolerance, boolean checked) {
    if (exact) {
      return "Converged: the minimum was found with exact gradients.";
    }
    return String.format(
        Locale.ROOT,
        "Converged: the Monte Carlo error is about %.2g standard errors, within the tolerance of %s%s.",
        error,
        tolerance,
        checked ? ", and chains from fresh starts agree" : "");
  }

  public static String tooNoisy(double error, double tolerance, String penalty) {
    return String.format(
        Locale.ROOT,
        "Not converged: the Monte Carlo error is about %.2g standard errors, and the samples are too noisy, or mix too slowly, to bring it to %s. Try a larger tolerance or a larger %s.",
        error,
        tolerance,
        penalty);
  }

  public static String stillMoving(int iterations, String coordinate, String penalty) {
    return "Not converged: after "
        + iterations
        + " iterations the estimates are still moving, most of all "
        + coordinate
        + ". The minimum may be at infinity: try a larger "
        + penalty
        + ".";
  }

  public static String notFinite(String coordinate) {
    return "Diverged: the gradient of " + coordinate + " is not a finite number.";
  }
}
