package org.mcprox.network.internal.fitting;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.mcprox.InputException;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.Resampling;
import org.mcprox.fit.Selection;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.RunSummary;
import org.mcprox.fit.internal.resampling.Replicates;
import org.mcprox.fit.internal.selection.LambdaPath;
import org.mcprox.fit.internal.selection.Selected;
import org.mcprox.fit.internal.selection.Selector;
import org.mcprox.io.internal.Messages;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.exact.ExactRows;
import org.mcprox.network.internal.likelihood.EnumeratedObjective;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Family;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.resampling.NetworkPlan;
import org.mcprox.network.internal.resampling.NetworkResampler;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Vectors;

/** Runs one network fit from start to end. */
public final class NetworkFitter {

  /**
   * What a sampled fit costs for each gradient of an exact one: a fixed part, and one that grows.
   */
  private static final double SAMPLING_NANOS = 1.1e7;

  private static final double NANOS_PER_UPDATE = 0.02;

  /** A finished fit. */
  public record Result(RunSummary summary, NetworkEstimate estimate, Resampling resampling) {}

  private final Run run;
  private final NetworkRows rows;

  private NetworkFitter(Run run, NetworkRows rows) {
    this.run = run;
    this.rows = rows;
  }

  public static Result fit(
      FitSettings settings, Family family, NetworkData data, String inputHash, NetworkPlan plan) {
    settings.requireLambdaIfScheduled();
    if (!plan.isEmpty()) {
      Replicates.check(settings);
    }
    checkSize(data, family.interaction().ends(data.sites()), settings);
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
    try (Run run = Run.open(settings, inputHash, options(family, data, plan), updates)) {
      data.warnings().forEach(run.monitor()::warn);
      Observations observations = new Observations(run.backend(), family.interaction(), data, unit);
      Layout layout = new Layout(family, data.names(), observations.frequencies);
      try (NetworkRows rows = new NetworkRows(run, layout, observations, exact)) {
        NetworkFitter fitter = new NetworkFitter(run, rows);
        fitter.noteUnseenPairs();
        return fitter.finish(
            settings.hasLambda() ? fitter.fitOne(settings.lambda()) : Selector.select(run, rows),
            plan,
            exact);
      }
    }
  }

  private void noteUnseenPairs() {
    long count = rows.observations.unseenPairs().filter(rows.layout::isEdge).count();
    if (count > 0) {
      List<String> first =
          rows.observations
              .unseenPairs()
              .filter(rows.layout::isEdge)
              .limit(3)
              .mapToObj(rows.layout::name)
              .toList();
      run.monitor()
          .warn(
              "No row has both columns of "
                  + Messages.count(count, "pair")
                  + ", so "
                  + (count == 1 ? "its edge is" : "their edges are")
                  + " held at zero: "
                  + Messages.some(first, 3)
                  + (count > 3 ? " and more." : "."));
    }
  }

  private Selected fitOne(double lambda) {
    Schedules schedules = run.spec().schedules();
    SparseVector start = run.context().checkpoints().inherited().orElse(rows.layout.independent());
    return Selected.given(
        lambda,
        schedules == null
            ? rows.penalized(lambda, start, Goal.answer(Stage.FIT, run.context()))
            : rows.scheduled(lambda, schedules.batchAt(1)));
  }

  private Result finish(Selected selected, NetworkPlan plan, boolean exact) {
    Solution solution = selected.solution();
    boolean free = selected.lambda() == 0;
    SparseVector theta =
        free
            ? solution
                .theta()
                .on(Vectors.union(rows.observations.seenPairs(), rows.layout.fieldCoordinates()))
            : solution.theta();
    Optional<String> infinite = free ? rows.obstacle(theta.indices()) : Optional.empty();
    infinite.ifPresent(
        cause ->
            run.monitor()
                .warn(
                    cause
                        + " The weight shown is only large enough to fit as well, and there are no standard errors: use a lambda above 0."));
    boolean inference =
        solution.converged() && infinite.isEmpty() && (free || selected.penalized() != null);
    double[] errors =
        inference ? run.unlessStopped(() -> rows.standardErrors(theta, selected.held())) : null;
    LogLikelihood logLikelihood =
        solution.status().isComplete() ? run.unlessStopped(() -> rows.reported(theta)) : null;
    double[] predictability =
        run.unlessStopped(
            () ->
                Predictability.of(
                    rows.observations, rows.layout.energy(theta), run.backend().workers()));
    Resampling resampling = Resampling.NONE;
    if (!plan.isEmpty() && solution.converged() && predictability != null) {
      Energy energy = rows.layout.energy(theta);
      resampling =
          NetworkResampler.run(
              run,
              new NetworkRefit(
                  run.spec(),
                  rows.layout.family,
                  rows.observations.data,
                  theta,
                  energy.fields(),
                  exact),
              plan,
              energy,
              predictability);
    } else if (!plan.isEmpty()) {
      run.monitor().warn(Replicates.SKIPPED);
    }
    return new Result(
        selected.summarize(run, logLikelihood),
        new NetworkEstimate(
            rows.layout,
            theta,
            selected.penalized(),
            errors == null ? new double[0] : errors,
            selected.held(),
            Objects.requireNonNullElseGet(
                predictability,
                () -> DoubleStream.generate(() -> Double.NaN).limit(rows.layout.sites).toArray())),
        resampling);
  }

  private static boolean choosesExact(FitSettings settings, NetworkData data) {
    double cost = ExactRows.configurations(data);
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
    double tolerance = settings.solver().tolerance();
    double sampling =
        SAMPLING_NANOS + NANOS_PER_UPDATE * data.sites() * data.rows() / (tolerance * tolerance);
    return settings.gradient() == GradientMethod.EXACT
        || (settings.gradient() == GradientMethod.AUTO
            && !wantsSamples
            && cost <= EnumeratedObjective.FEASIBLE
            && ExactRows.cost(data) <= sampling);
  }

  /** Sums for all pairs are the one part that grows with the square of the nodes. */
  private static void checkSize(NetworkData data, int ends, FitSettings settings) {
    if (data.sites() < 2) {
      throw new InputException("a network needs at least 2 columns, and there is " + data.sites());
    }
    double pairs = ends * (ends - 1.0) / 2;
    int copies =
        (data.missingCells() > 0 ? 3 : 2)
            + (settings.selection() == Selection.CV ? 2 * LambdaPath.FOLDS : 0);
    double needed = settings.lambda() == 0 ? 1000 * pairs : Float.BYTES * copies * pairs;
    long available = Runtime.getRuntime().maxMemory();
    if (needed > 0.8 * available || pairs > Integer.MAX_VALUE / 2.0) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "%,d columns have %,.0f pairs, which need %.1f GB, and Java may use %.1f GB: choose fewer columns, or raise -Xmx in JAVA_OPTS",
              data.sites(),
              pairs,
              needed / 1e9,
              available / 1e9));
    }
  }

  private static Map<String, String> options(Family family, NetworkData data, NetworkPlan plan) {
    return Map.of(
        "replicates",
        plan.identity(),
        "--model",
        family.name() + " " + Arrays.hashCode(family.interaction().table()),
        "--fields",
        family.fieldShape() == null ? "free" : Arrays.toString(family.fieldShape()),
        "--penalize-fields",
        Boolean.toString(family.penalizesFields()),
        "columns",
        data.sites() + " columns, " + Integer.toHexString(data.names().hashCode()),
        "cells",
        Integer.toHexString(data.cellsHash()),
        "weights",
        Integer.toHexString(Arrays.hashCode(data.weights())));
  }
}
