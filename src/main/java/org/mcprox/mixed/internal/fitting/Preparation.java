package org.mcprox.mixed.internal.fitting;

import java.util.Optional;
import org.mcprox.InputException;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.solver.internal.Schedules;

/**
 * What is settled before the first solve: the method, and that the minimum is finite and unique.
 */
final class Preparation {
  /** With three effects in a group, quadrature is the faster up to about this many rows. */
  private static final int ROWS_FOR_WIDEST = 2000;

  private Preparation() {}

  static boolean isExact(MixedData data, FitSettings settings) {
    Optional<String> obstacle = ExactLikelihood.obstacle(data);
    if (settings.gradient() == GradientMethod.EXACT && obstacle.isPresent()) {
      throw new InputException(
          "--gradient exact is not feasible here: "
              + obstacle.get()
              + ". Use --gradient auto or mcmc.");
    }
    if (settings.gradient() == GradientMethod.EXACT || data.terms().isEmpty()) {
      return true;
    }
    Schedules schedules = settings.solver().schedules();
    boolean askedToSample =
        settings.gradient() == GradientMethod.MCMC
            || (schedules != null && schedules.batch() != null)
            || settings.device().cudaOrdinal().isPresent();
    return !askedToSample
        && obstacle.isEmpty()
        && (ExactLikelihood.width(data) < ExactLikelihood.MAX_WIDTH
            || data.rows() <= ROWS_FOR_WIDEST);
  }

  /** Refuses options that contradict each other. */
  static void check(Options options, FitSettings settings) {
    if (options.penalty() != null) {
      if (settings.hasLambda()) {
        throw new InputException("Give either a penalty or a lambda, not both.");
      }
      return;
    }
    settings.requireLambdaIfScheduled();
    if (!settings.hasLambda() && options.alpha() == 0 && settings.selection() != Selection.CV) {
      throw new InputException(
          "With --alpha 0 the penalty is a ridge, which sets nothing to zero, so EBIC and BIC have no models to compare. Use --select cv, or give --lambda.");
    }
  }

  /** Refuses unpenalized columns that outnumber the rows, before any work on them. */
  static void requireEnoughRows(Problem problem, int[] free) {
    if (free.length > problem.design.rows()) {
      throw new InputException(
          "There are "
              + free.length
              + " unpenalized coefficients and only "
              + problem.design.rows()
              + " rows, so they cannot all be estimated. Give a positive --lambda, or leave it out to select one.");
    }
  }

  static String aliased(Problem problem, PlainLogistic plain) {
    return "Dropped "
        + problem.names(plain.aliased)
        + ": aliased (collinear) with earlier columns, so that an unpenalized fit cannot tell their effects apart.";
  }

  static String separation(Problem problem, PlainLogistic plain) {
    boolean one = plain.separating.size() == 1;
    return (plain.complete ? "Complete" : "Quasi-complete")
        + " separation: "
        + problem.names(plain.separating)
        + (one ? " predicts " : " together predict ")
        + (plain.complete ? "the response" : "some rows' response")
        + " perfectly, so the unpenalized estimate is infinite.";
  }

  static String runaway(Problem problem, int term) {
    return "Separation within groups: the standard deviation for "
        + problem.group(term)
        + " grows past "
        + (int) Factors.LARGEST_SD
        + " on the logit scale, because the groups and the covariates together predict the response almost perfectly.";
  }
}
