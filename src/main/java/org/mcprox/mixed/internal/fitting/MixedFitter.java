package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.Resampling;
import org.mcprox.fit.TaskRunner;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.resampling.Replicates;
import org.mcprox.fit.internal.selection.Selected;
import org.mcprox.fit.internal.selection.Selector;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.fitting.Estimates.Kind;
import org.mcprox.penalty.ElasticNet;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.scheduled.ScheduledSolver;

/** One fit from its design to its estimates. */
public final class MixedFitter {
  private static final double REPORTED_ERROR = 0.03;

  /** A sampled fit's usual work for each row, by which a device is chosen: a draw counts as 10. */
  private static final double USUAL_UPDATES = 5000 * 10;

  private static final Stage INFERENCE = Stage.of(Stage.Kind.INFERENCE);

  private final PreparedDesign problem;
  private final Integrals integrals;
  private final Run run;

  private final Bootstrap bootstrap;

  /** How many replicates are wanted, and where; null is this machine. */
  public record Bootstrap(int count, @Nullable TaskRunner runner) {}

  private MixedFitter(PreparedDesign problem, Integrals integrals, Bootstrap bootstrap) {
    this.bootstrap = bootstrap;
    this.problem = problem;
    this.integrals = integrals;
    run = problem.run;
  }

  /**
   * Fits the design.
   *
   * @param identity what a checkpoint must agree on, besides the options
   */
  public static Estimates fit(
      Design design,
      Options options,
      FitSettings settings,
      String hash,
      Map<String, String> identity,
      Bootstrap bootstrap) {
    if (bootstrap.count() > 0) {
      Replicates.check(settings);
    }
    FitChecks.check(options, settings);
    options.check(design);
    boolean exact = FitChecks.isExact(design.data(), settings);
    double draws =
        exact ? 0 : design.data().rows() * USUAL_UPDATES * (settings.hasLambda() ? 1 : 10);
    try (Run run = Run.open(settings, hash, identity, draws)) {
      PreparedDesign problem = new PreparedDesign(run, design, options, exact);
      design.warnings().forEach(run.monitor()::warn);

      Unaliased checked = withoutAliases(problem);
      problem = checked.problem();
      PlainRegression plain = checked.plain();
      int[] free = free(problem);
      if (!plain.separating.isEmpty()) {
        throw new InputException(
            FitChecks.separation(problem, plain)
                + " Leave that out of the formula, or let a penalty hold it: give a positive --lambda, or none to select one.");
      }
      double[] start = problem.factors.start();
      plain.copyTo(start);
      try (Integrals integrals = new Integrals(problem, problem.data())) {
        MixedFitter fitting = new MixedFitter(problem, integrals, bootstrap);
        SparseVector first = SparseVector.dense(start).on(problem.withFactors(free));
        return isGiven(problem)
            ? fitting.single(first, free.length == problem.data().fixed())
            : fitting.select(first);
      }
    }
  }

  /**
   * A design with no aliased column among those that nothing holds, and the regression on those.
   */
  record Unaliased(PreparedDesign problem, PlainRegression plain) {}

  static Unaliased withoutAliases(PreparedDesign problem) {
    int[] free = free(problem);
    FitChecks.requireEnoughRows(problem, free);
    ThetaPenalty sparse = separable(problem);
    FitChecks.requireRoom(
        problem.run.settings().isScheduled()
            ? free.length
            : IntStream.range(0, problem.data().fixed()).filter(j -> sparse.slope(j) == 0).count());
    PlainRegression plain = problem.plain(free);
    if (plain.aliased.isEmpty()) {
      return new Unaliased(problem, plain);
    }
    String why = FitChecks.aliased(problem, plain);
    problem.run.monitor().warn(why);
    PreparedDesign smaller =
        new PreparedDesign(
            problem.run,
            problem.design.without(plain.aliased, why),
            problem.options,
            problem.exact);
    return new Unaliased(smaller, smaller.plain(free(smaller)));
  }

  /**
   * The estimates alone, from the columns that an earlier fit kept. Under separation a weak ridge
   * holds them.
   */
  static Selected replicate(PreparedDesign problem, Set<String> kept) {
    int[] free = free(problem);
    int[] columns =
        Vectors.union(
            free,
            IntStream.range(0, problem.data().fixed())
                .filter(j -> kept.contains(problem.design.name(j)))
                .toArray());
    PlainRegression plain = problem.plain(isGiven(problem) ? free : columns);
    boolean held = !plain.separating.isEmpty();
    double[] start = problem.factors.start();
    if (!held) {
      plain.copyTo(start);
    }
    try (Integrals integrals = new Integrals(problem, problem.data())) {
      if (isGiven(problem)) {
        Penalty penalty =
            penalty(
                problem,
                held ? separable(problem).holdWeakly(problem.basis.moments) : separable(problem));
        penalty.prox(start, Double.MIN_NORMAL);
        SparseVector point = SparseVector.dense(start);
        Solution solution =
            integrals.solve(
                penalty,
                point.on(Vectors.union(point.support(), problem.withFactors(columns))),
                Goal.draft(Stage.FIT, problem.run.spec().tolerance()));
        return new Selected(Double.NaN, solution, null, held, known -> List.of(), List.of());
      }
      // A term that starts at zero would not count as in.
      Arrays.stream(columns).filter(j -> start[j] == 0).forEach(j -> start[j] = Double.MIN_NORMAL);
      SparseVector point = SparseVector.dense(start);
      return Selector.reselect(
          problem.run,
          new MixedRows(problem, integrals, point.on(problem.withFactors(free))),
          point.on(problem.withFactors(columns)));
    }
  }

  private static boolean isGiven(PreparedDesign problem) {
    return problem.run.settings().hasLambda()
        || problem.options.penalty() != null
        || problem.penalized.length == 0;
  }

  private static Penalty penalty(PreparedDesign problem, ThetaPenalty separable) {
    Penalty own = problem.options.penalty();
    return own == null || problem.options.isSeparable()
        ? separable
        : separable.and(own, problem.penalized);
  }

  /** The columns that nothing holds. */
  private static int[] free(PreparedDesign problem) {
    if (!problem.options.isSeparable()) {
      return problem.unpenalized();
    }
    return IntStream.range(0, problem.data().fixed()).filter(separable(problem)::isFree).toArray();
  }

  /** The part of the penalty that acts on each coordinate by itself. */
  private static ThetaPenalty separable(PreparedDesign problem) {
    Penalty own = problem.options.penalty();
    if (own == null) {
      return problem.elasticNet(
          problem.run.settings().hasLambda() ? problem.run.settings().lambda() : 1);
    }
    return own instanceof CoordinatePenalty each ? problem.penalty(each) : problem.noPenalty();
  }

  private Estimates single(SparseVector first, boolean unpenalized) {

    ThetaPenalty separable = separable(problem);
    Penalty own = problem.options.penalty();
    Penalty penalty = penalty(problem, separable);
    boolean scheduled = run.settings().isScheduled();
    // An exact gradient has no noise to carry sigma off zero again, so there it may change its
    // sign.
    if (scheduled && !problem.exact) {
      Arrays.stream(problem.factors.sigmas()).forEach(separable::keepPositive);
    }
    double[] start =
        scheduled
            ? problem.factors.identity()
            : run.context().checkpoints().inherited().orElse(first).toDense();
    // A step of no length moves the start into whatever the penalty allows.
    penalty.prox(start, Double.MIN_NORMAL);
    SparseVector allowed = SparseVector.dense(start);
    Solution solution =
        scheduled
            ? ScheduledSolver.solve(run.context(), integrals.likelihood, penalty, allowed)
            : BestMaximum.find(
                problem,
                integrals,
                penalty,
                allowed.on(Vectors.union(allowed.support(), first.indices())),
                Goal.answer(Stage.FIT, run.context()));
    if (!scheduled) {
      FitChecks.refuseRunaway(
          problem,
          solution,
          unpenalized
              ? "Use a simpler model, or a positive --lambda."
              : "Use a simpler model, or a larger --lambda.");
    }
    double lambda =
        own == null
            ? run.spec().lambda()
            : own instanceof ElasticNet net ? net.lambda() : Double.NaN;
    return finish(
        Selected.given(unpenalized && Double.isNaN(lambda) ? 0 : lambda, solution),
        unpenalized ? Kind.UNPENALIZED : Kind.PENALIZED);
  }

  private Estimates select(SparseVector first) {
    Selected selected = Selector.select(run, new MixedRows(problem, integrals, first));
    return finish(
        selected,
        selected.penalized() == null
            ? Kind.PENALIZED
            : selected.held() ? Kind.RIDGE_REFIT : Kind.REFIT);
  }

  private MixedLikelihood.Effects effects(double[] theta) {
    Stage stage = INFERENCE.part("effects");
    if (!problem.basis.changesTerms()) {
      return integrals.effects(stage, theta);
    }
    try (Integrals users = new Integrals(problem, problem.basis.withUsersTerms)) {
      return users.effects(stage, problem.basis.withUsersFactors(theta));
    }
  }

  private Estimates finish(Selected selected, Kind kind) {
    Solution solution = selected.solution();
    double[] theta = problem.data().canonical(solution.theta().toDense());
    boolean sound = solution.status() != Status.DIVERGED;
    int[] columns =
        kind == Kind.UNPENALIZED
            ? Vectors.range(problem.data().fixed())
            : problem.support(solution.theta());

    Uncertainty errors =
        kind != Kind.PENALIZED && solution.converged()
            ? run.unlessStopped(() -> uncertainty(theta, columns, selected.held()))
            : null;
    MixedLikelihood.Effects effects = sound ? run.unlessStopped(() -> effects(theta)) : null;
    LogLikelihood logLikelihood = sound ? run.unlessStopped(() -> logLikelihood(theta)) : null;
    if (effects == null && !problem.data().terms().isEmpty()) {
      run.monitor()
          .warn(
              "The groups' own effects were not estimated, so predictions treat every group as new.");
    }
    if (effects != null && solution.converged()) {
      Overdispersion.warning(problem, theta, effects, columns.length)
          .ifPresent(run.monitor()::warn);
    }
    SparseVector penalized = selected.penalized();
    return new Estimates(
        problem.design,
        kind,
        problem.basis.toUser(theta),
        errors == null ? Uncertainty.none(problem) : errors,
        penalized == null ? null : problem.basis.toUser(penalized.toDense()),
        effects,
        resample(solution, theta),
        selected.summarize(run, logLikelihood));
  }

  private Resampling resample(Solution solution, double[] theta) {
    if (bootstrap.count() > 0 && solution.converged() && !run.monitor().wasStopped()) {
      return MixedJob.bootstrap(
          problem, problem.basis.toUser(theta), bootstrap.count(), bootstrap.runner());
    }
    if (bootstrap.count() > 0) {
      run.monitor().warn(Replicates.SKIPPED);
    }
    return Resampling.NONE;
  }

  private Uncertainty uncertainty(double[] theta, int[] columns, boolean held) {
    Uncertainty wald =
        Uncertainty.of(
            problem, integrals, theta, columns, held ? problem.weakRidge() : problem.noPenalty());
    return problem.exact && !held && wald.columns().length == columns.length
        ? Profile.sharpen(problem, theta, wald)
        : wald;
  }

  private @Nullable LogLikelihood logLikelihood(double[] theta) {
    LogLikelihood value =
        integrals.logLikelihood(INFERENCE.part("likelihood"), theta, REPORTED_ERROR);
    if (!integrals.isAccurate(theta)) {
      run.monitor()
          .warn("The random effects are so large that quadrature is only approximate here.");
    }
    return Double.isNaN(value.value()) ? null : value;
  }
}
