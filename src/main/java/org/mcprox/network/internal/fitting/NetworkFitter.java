package org.mcprox.network.internal.fitting;

import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.fit.internal.LambdaPath;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.data.Separation;
import org.mcprox.network.internal.likelihood.EnumeratedObjective;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkPenalty;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** Runs one network fit from start to end. */
public final class NetworkFitter {
  /**
   * The final log-likelihood's samples a row: about a tenth of what the default tolerance takes.
   */
  private static final double LIKELIHOOD_SAMPLES = 250;

  /** An edge that grows by this much once the weak ridge is lifted is on its way to infinity. */
  private static final double RUNAWAY = 2.5;

  /** A finished fit. */
  public record Result(RunSummary summary, NetworkEstimate estimate) {}

  private final Run run;
  private final NetworkLikelihood whole;
  private final Layout layout;
  private final NetworkData data;
  private final boolean exact;

  private NetworkFitter(Run run, NetworkLikelihood whole, boolean exact) {
    this.run = run;
    this.whole = whole;
    this.exact = exact;
    layout = whole.layout;
    data = whole.observations.data;
  }

  public static Result fit(
      FitSettings settings, Family family, NetworkData data, String inputHash) {
    settings.requireLambdaIfScheduled();
    checkSize(data, settings);
    boolean exact = choosesExact(settings, data);
    double unit = Observations.unitOf(data);
    double tolerance = settings.solver().tolerance();
    double updates =
        exact
            ? 0
            : 3.0
                * data.sites()
                * data.rows()
                / (tolerance * tolerance)
                * (settings.hasLambda() ? 1 : 4);
    try (Run run = Run.open(settings, inputHash, options(family, data), updates)) {
      data.warnings().forEach(run.monitor()::warn);
      Observations observations = new Observations(run.backend(), family.interaction(), data, unit);
      Layout layout = new Layout(family, data.names(), observations.frequencies);
      try (NetworkLikelihood whole = new NetworkLikelihood(run, layout, observations, exact)) {
        NetworkFitter fitter = new NetworkFitter(run, whole, exact);
        return settings.hasLambda() ? fitter.fitOne(settings.lambda()) : fitter.select();
      }
    }
  }

  private Result fitOne(double lambda) {
    Schedules schedules = run.settings().solver().schedules();
    int[] all =
        lambda == 0
            ? Vectors.union(Vectors.range(layout.pairs), layout.fieldCoordinates())
            : new int[0];
    int separated = Separation.find(layout, data, all);
    if (separated >= 0) {
      run.monitor()
          .warn(
              "separation: with no penalty, the estimate of "
                  + layout.label(separated)
                  + " is infinite, because some combination of their states never occurs. The weight shown is only large enough to fit as well: use a lambda above 0.");
    }
    Solution solution =
        schedules == null
            ? whole.penalized(lambda, layout.independent(), Goal.answer("fit", run.context()))
            : whole.scheduled(lambda, schedules.batchAt(1));
    boolean inference = lambda == 0 && separated < 0 && solution.status() == Status.CONVERGED;
    SparseVector theta = inference ? solution.theta().on(all) : solution.theta();
    double[] errors = inference ? whole.standardErrors(theta, 0) : new double[0];
    if (inference && errors.length == 0 && data.missingCells() > 0 && !run.monitor().wasStopped()) {
      run.monitor()
          .warn(
              "there are no standard errors. If some columns are seldom or never observed together, the data do not determine their edges: use a lambda above 0.");
    }
    return finish(solution, lambda, new NetworkEstimate(layout, theta, null, errors, false), null);
  }

  private Result select() {
    LambdaPath path;
    NetworkPath.Drafts drafts;
    try (NetworkPath walker = new NetworkPath(run, whole)) {
      if (run.settings().selection() == Selection.CV) {
        walker.makeFolds(exact);
      }
      path = walker.walk();
      drafts =
          path.selected() >= 0
              ? walker.drafts(path.selected())
              : new NetworkPath.Drafts(Double.NaN, layout.independent(), layout.independent());
    }
    if (path.selected() < 0 || run.monitor().wasStopped()) {
      Solution none =
          new Solution(
              drafts.refit(),
              Status.NOT_CONVERGED,
              "Not converged: no lambda of the path could be fitted.",
              Double.NaN);
      return finish(
          none,
          drafts.lambda(),
          new NetworkEstimate(layout, drafts.refit(), drafts.penalized(), new double[0], false),
          path);
    }
    Solution penalized =
        path.selected() == 0 && layout.family.matchesMarginals()
            ? new Solution(drafts.penalized(), Status.CONVERGED, "", 0)
            : whole.penalized(
                drafts.lambda(), drafts.penalized(), Goal.answer("fit", run.context()));
    Goal goal = Goal.answer("refit", run.context());
    boolean ridged = Separation.find(layout, data, drafts.refit().support()) >= 0;
    Solution refit = whole.refit(drafts.refit(), ridged ? NetworkPenalty.WEAK_RIDGE : 0, goal);
    if (!ridged && ranAway(refit, drafts.refit())) {
      ridged = true;
      refit = whole.refit(drafts.refit(), NetworkPenalty.WEAK_RIDGE, goal);
    }
    double[] errors =
        refit.status().isComplete()
            ? whole.standardErrors(refit.theta(), ridged ? NetworkPenalty.WEAK_RIDGE : 0)
            : new double[0];
    NetworkEstimate estimate =
        new NetworkEstimate(layout, refit.theta(), penalized.theta(), errors, ridged);
    return finish(
        penalized.status().isComplete() ? refit : penalized, drafts.lambda(), estimate, path);
  }

  private boolean ranAway(Solution refit, SparseVector draft) {
    double[] before = draft.on(refit.theta().indices()).values();
    double[] growth =
        Arrays.copyOf(
            Vectors.minus(refit.theta().values(), before),
            layout.pairCount(refit.theta().indices()));
    return !run.monitor().wasStopped()
        && Vectors.largest(growth) > RUNAWAY
        && Vectors.largest(refit.theta().values()) > 2 * RUNAWAY;
  }

  private Result finish(
      Solution solution, double lambda, NetworkEstimate estimate, @Nullable LambdaPath path) {
    double scale = SolverSettings.DEFAULT_TOLERANCE / run.settings().solver().tolerance();
    LogLikelihood logLikelihood =
        solution.status().isComplete()
            ? whole.at(estimate.theta(), LIKELIHOOD_SAMPLES * scale * scale)
            : null;
    return new Result(
        run.summarize(solution.status(), solution.verdict(), lambda, exact, logLikelihood, path),
        estimate);
  }

  private static boolean choosesExact(FitSettings settings, NetworkData data) {
    double cost = EnumeratedObjective.cost(data);
    if (settings.gradient() == GradientMethod.EXACT && cost > EnumeratedObjective.FEASIBLE) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "an exact gradient would list %s configurations (%d nodes of %d states, and the missing cells), and the limit is %.2g: use --gradient mcmc",
              Double.isFinite(cost) ? String.format(Locale.ROOT, "%.2g", cost) : "over 1e308",
              data.sites(),
              data.states(),
              EnumeratedObjective.FEASIBLE));
    }
    Schedules schedules = settings.solver().schedules();
    boolean wantsSamples =
        (schedules != null && schedules.batch() != null)
            || settings.device().cudaOrdinal().isPresent();
    return settings.gradient() == GradientMethod.EXACT
        || (settings.gradient() == GradientMethod.AUTO
            && !wantsSamples
            && cost <= EnumeratedObjective.QUICK);
  }

  /** Sums for all pairs are the one part that grows with the square of the nodes. */
  private static void checkSize(NetworkData data, FitSettings settings) {
    if (data.sites() < 2) {
      throw new InputException("a network needs at least 2 columns, and there is " + data.sites());
    }
    double pairs = data.sites() * (data.sites() - 1.0) / 2;
    int copies =
        (data.missingCells() > 0 ? 3 : 2)
            + (settings.selection() == Selection.CV ? 2 * LambdaPath.FOLDS : 0);
    double needed = settings.lambda() == 0 ? 1000 * pairs : Float.BYTES * copies * pairs;
    long available = Runtime.getRuntime().maxMemory();
    if (needed > 0.8 * available) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "%,d columns have %,.0f pairs, which need %.1f GB, and Java may use %.1f GB : choose fewer columns, or raise -Xmx in JAVA_OPTS",
              data.sites(),
              pairs,
              needed / 1e9,
              available / 1e9));
    }
  }

  private static Map<String, String> options(Family family, NetworkData data) {
    return Map.of(
        "--model",
        family.name() + " " + Arrays.hashCode(family.interaction().table()),
        "--fields",
        family.fieldShape() == null ? "free" : Arrays.toString(family.fieldShape()),
        "--penalize-fields",
        Boolean.toString(family.penalizesFields()),
        "columns",
        data.sites() + " columns, " + Integer.toHexString(data.names().hashCode()),
        "cells",
        Integer.toHexString(Arrays.deepHashCode(data.cells())),
        "weights",
        Integer.toHexString(Arrays.hashCode(data.weights())));
  }
}
