package org.mcprox.mixed.internal.fitting;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Effect;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * What is settled before the first solve: the method, and that the minimum is finite and unique.
 */
final class FitChecks {
  /** Up to about this many nodes times rows in all, quadrature ends before a sampler warms up. */
  private static final double QUICK = 1e7;

  /** With more nodes than this for each row, it is the slower of the two from then on. */
  private static final int FEW_NODES = 200;

  /** With a group's counts adding up to more, quadrature loses the information to rounding. */
  private static final double VAST = 1e10;

  /** A Newton step holds about this many square matrices. */
  private static final int MATRICES = 6;

  private FitChecks() {}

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
    if (askedToSample || obstacle.isPresent() || hasVastGroup(data)) {
      return false;
    }
    int nodes = ExactLikelihood.usualNodes(data);
    double solves = settings.hasLambda() ? 1 : settings.selection() == Selection.CV ? 50 : 10;
    return nodes <= FEW_NODES || solves * nodes * data.rows() <= QUICK;
  }

  private static boolean hasVastGroup(MixedData data) {
    if (!(data.terms().get(0) instanceof RandomTerm.Grouped term)
        || data.family().hasDispersion()) {
      return false;
    }
    double[] totals = new double[term.levels()];
    for (int row = 0; row < data.rows(); row++) {
      totals[term.level()[row]] += data.successes()[row];
    }
    return Vectors.largest(totals) > VAST;
  }

  /** Refuses options that contradict each other. */
  static void check(Options options, FitSettings settings) {
    if (options.wholeTerms()
        && (settings.hasLambda() || options.penalty() != null || options.alpha() == 0)) {
      throw new InputException(
          "--whole-terms is a way to select: leave out --lambda and --alpha 0.");
    }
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
  static void requireEnoughRows(PreparedDesign problem, int[] free) {
    if (free.length > problem.design.rows()) {
      throw new InputException(
          "There are "
              + free.length
              + " unpenalized coefficients and only "
              + problem.design.rows()
              + " rows, so they cannot all be estimated. Give a positive --lambda, or leave it out to select one.");
    }
  }

  /** Refuses more coefficients that are never zero than a dense Newton step can take. */
  static void requireRoom(long dense) {
    long bytes = MATRICES * dense * dense * Double.BYTES;
    long memory = Runtime.getRuntime().maxMemory();
    if (bytes > memory) {
      throw new InputException(
          "With no lasso to zero any of them, all "
              + dense
              + " coefficients are fitted at once, which needs about "
              + (bytes >> 20)
              + " MB; Java may use "
              + (memory >> 20)
              + " MB. Use a positive --alpha and --lambda, or give Java more with -Xmx.");
    }
  }

  static String aliased(PreparedDesign problem, PlainRegression plain) {
    return "Dropped "
        + problem.names(plain.aliased)
        + ": aliased (collinear) with earlier columns, so that an unpenalized fit cannot tell their effects apart. Powers and products of columns far from zero can be so only to rounding: centre those first.";
  }

  static String separation(PreparedDesign problem, PlainRegression plain) {
    boolean one = plain.separating.size() == 1;
    return (plain.complete ? "Complete" : "Quasi-complete")
        + " separation: "
        + problem.names(plain.separating)
        + (one ? " predicts " : " together predict ")
        + (plain.complete ? "the response" : "some rows' response")
        + " perfectly, so the unpenalized estimate is infinite.";
  }

  static String runaway(PreparedDesign problem, int term) {
    return "Separation within groups: the standard deviation for "
        + problem.group(term)
        + " grows past "
        + (int) Factors.LARGEST_SD
        + " on the predictor's scale, because the groups and the covariates together predict the response almost perfectly.";
  }

  /** The verdict on a term whose largest standard deviation fits as well when it is far larger. */
  static String endless(PreparedDesign problem, SparseVector theta, int term) {
    double[] factor = problem.data().factor(term, problem.basis.withUsersFactors(theta.toDense()));
    List<Effect> effects = problem.design.recipe().groupings().get(term).effects();
    int width = problem.data().terms().get(term).width();
    int largest =
        IntStream.range(0, width)
            .boxed()
            .max(
                Comparator.comparingDouble(
                    a ->
                        IntStream.range(a * width, (a + 1) * width)
                            .mapToDouble(at -> factor[at] * factor[at])
                            .sum()))
            .orElseThrow();
    return "Not converged: the likelihood rises without end in the standard deviation"
        + (width > 1 ? " of " + Messages.quote(effects.get(largest).name()) : "")
        + " for "
        + problem.group(term)
        + ", so the value shown is arbitrary. The groups predict the response almost perfectly: use a simpler random term.";
  }

  static void refuseRunaway(PreparedDesign problem, Solution solution, String remedy) {
    int term = problem.factors.runaway(solution.theta());
    if (term >= 0 && !problem.run.monitor().wasStopped()) {
      throw new InputException(runaway(problem, term) + " " + remedy);
    }
  }
}
