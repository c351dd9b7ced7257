package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.FitSettings;
import org.mcprox.fit.internal.LambdaPath;
import org.mcprox.fit.internal.Run;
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
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.scheduled.ScheduledSolver;

/** One fit from its design to its estimates. */
public final class Fitting {
  private static final double REPORTED_ERROR = 0.03;

  /** A sampled fit's usual work for each row, by which a device is chosen: a draw counts as 10. */
  private static final double USUAL_UPDATES = 5000 * 10;

  private static final double MANY_TRIALS = 100;

  private final Problem problem;
  private final Solves solves;
  private final Run run;
  private double lambda;
  private @Nullable LambdaPath path;
  private @Nullable SparseVector beforeRefit;

  private Fitting(Problem problem, Solves solves) {
    this.problem = problem;
    this.solves = solves;
    run = problem.run;
    Penalty own = problem.options.penalty();
    lambda =
        own == null
            ? run.settings().lambda()
            : own instanceof ElasticNet net ? net.lambda() : Double.NaN;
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
      Map<String, String> identity) {
    Preparation.check(options, settings);
    options.check(design);
    boolean exact = Preparation.isExact(design.data(), settings);
    double draws =
        exact ? 0 : design.data().rows() * USUAL_UPDATES * (settings.hasLambda() ? 1 : 10);
    try (Run run = Run.open(settings, hash, identity, draws)) {
      Problem problem = new Problem(run, design, options, exact);
      design.warnings().forEach(run.monitor()::warn);
      if (!exact && problem.observations() > Math.max(1e6, MANY_TRIALS * design.data().rows())) {
        run.monitor()
            .warn("Sampling takes a draw for every trial, so counts this large make the fit slow.");
      }
      int[] free = free(problem);
      Preparation.requireEnoughRows(problem, free);
      ThetaPenalty sparse = separable(problem);
      Preparation.requireRoom(
          settings.isScheduled()
              ? free.length
              : IntStream.range(0, design.data().fixed())
                  .filter(j -> sparse.slope(j) == 0)
                  .count());
      PlainLogistic plain = problem.plain(free);
      if (!plain.aliased.isEmpty()) {
        String why = Preparation.aliased(problem, plain);
        run.monitor().warn(why);
        problem = new Problem(run, design.without(plain.aliased, why), options, exact);
        free = free(problem);
        plain = problem.plain(free);
      }
      if (!plain.separating.isEmpty()) {
        throw new InputException(
            Preparation.separation(problem, plain)
                + " Leave that out of the formula, or let a penalty hold it: give a positive --lambda, or none to select one.");
      }
      double[] start = problem.factors.start();
      plain.copyTo(start);
      try (Solves solves = new Solves(problem, problem.data())) {
        Fitting fitting = new Fitting(problem, solves);
        SparseVector first = SparseVector.dense(start).on(problem.withFactors(free));
        boolean given =
            settings.hasLambda() || options.penalty() != null || problem.penalized.length == 0;
        return given
            ? fitting.single(first, free.length == problem.data().fixed())
            : fitting.select(first);
      }
    }
  }

  /** The columns that nothing holds. */
  private static int[] free(Problem problem) {
    if (!problem.options.isSeparable()) {
      return problem.unpenalized();
    }
    return IntStream.range(0, problem.data().fixed()).filter(separable(problem)::isFree).toArray();
  }

  /** The part of the penalty that acts on each coordinate by itself. */
  private static ThetaPenalty separable(Problem problem) {
    Penalty own = problem.options.penalty();
    if (own == null) {
      return problem.elasticNet(
          problem.run.settings().hasLambda() ? problem.run.settings().lambda() : 1);
    }
    return own instanceof CoordinatePenalty each ? problem.penalty(each) : problem.noPenalty();
  }

  private Estimates single(SparseVector first, boolean unpenalized) {
    lambda = unpenalized && Double.isNaN(lambda) ? 0 : lambda;
    ThetaPenalty separable = separable(problem);
    Penalty own = problem.options.penalty();
    Penalty penalty =
        own == null || problem.options.isSeparable()
            ? separable
            : separable.and(own, problem.penalized);
    boolean scheduled = run.settings().isScheduled();
    // An exact gradient has no noise to carry sigma off zero again, so there it may change its
    // sign.
    if (scheduled && !problem.exact) {
      Arrays.stream(problem.factors.sigmas()).forEach(separable::keepPositive);
    }
    double[] start = scheduled ? problem.factors.identity() : first.toDense();
    // A step of no length moves the start into whatever the penalty allows.
    penalty.prox(start, Double.MIN_NORMAL);
    SparseVector allowed = SparseVector.dense(start);
    Solution solution =
        scheduled
            ? ScheduledSolver.solve(run.context(), solves.likelihood, penalty, allowed)
            : solves.answer(
                penalty,
                allowed.on(Vectors.union(allowed.support(), first.indices())),
                Goal.answer("fit", run.context()));
    if (!scheduled) {
      refuseRunaway(
          solution,
          unpenalized
              ? "Use a simpler model, or a positive --lambda."
              : "Use a simpler model, or a larger --lambda.");
    }
    return finish(solution, unpenalized ? Kind.UNPENALIZED : Kind.PENALIZED);
  }

  private void refuseRunaway(Solution solution, String remedy) {
    int runaway = problem.factors.runaway(solution.theta());
    if (runaway >= 0 && !run.monitor().wasStopped()) {
      throw new InputException(Preparation.runaway(problem, runaway) + " " + remedy);
    }
  }

  private Estimates select(SparseVector first) {
    Solution empty =
        solves.solve(
            problem.noPenalty(), first, Goal.draft("path", LambdaPath.DRAFT_TOLERANCE).onSupport());
    refuseRunaway(empty, "Use a simpler random term.");
    double[] gradient = empty.status() == Status.CONVERGED ? solves.gradient(empty.theta()) : null;
    if (gradient == null) {
      return finish(empty, Kind.PENALIZED);
    }
    LambdaPath walked;
    PathSearch.Point chosen;
    try (PathSearch search = new PathSearch(problem, solves, empty.theta())) {
      walked = search.walk(gradient);
      if (walked.selected() < 0) {
        return finish(
            new Solution(
                empty.theta(),
                Status.NOT_CONVERGED,
                "Not converged: no lambda of the path could be scored.",
                Double.NaN),
            Kind.PENALIZED);
      }
      chosen = search.point(walked.selected());
    }
    path = walked;
    lambda = chosen.lambda();
    boolean ridge = problem.options.alpha() == 0;
    Goal goal = Goal.answer("fit", run.context());
    Solution penalized =
        solves.answer(
            problem.elasticNet(lambda),
            chosen.penalized(),
            walked.selected() == 0 && !ridge ? goal.onSupport() : goal);
    if (ridge || penalized.status() != Status.CONVERGED) {
      return finish(penalized, Kind.PENALIZED);
    }
    beforeRefit = penalized.theta();
    return refit(problem.support(penalized.theta()), chosen.refit());
  }

  /**
   * Fits the support with no penalty if that has a finite answer, and else under the weak ridge.
   */
  private Estimates refit(int[] support, SparseVector guess) {
    SparseVector start = guess.on(problem.withFactors(support));
    Goal goal = Goal.answer("refit", run.context()).onSupport();
    PlainLogistic plain = problem.plain(support);
    String cause;
    if (!plain.aliased.isEmpty()) {
      cause =
          "Among the selected columns, "
              + problem.names(plain.aliased)
              + " cannot be told from the others (aliased).";
    } else if (!plain.separating.isEmpty()) {
      cause = Preparation.separation(problem, plain);
    } else {
      Solution solution = solves.answer(problem.noPenalty(), start, goal);
      int runaway = problem.factors.runaway(solution.theta());
      if (run.monitor().wasStopped() || (runaway < 0 && solution.status() == Status.CONVERGED)) {
        return finish(solution, Kind.REFIT);
      }
      cause =
          runaway < 0
              ? "The unpenalized refit did not converge, as happens near separation."
              : Preparation.runaway(problem, runaway);
    }
    run.monitor().warn(cause + " A weak ridge holds the refit.");
    return finish(solves.answer(problem.weakRidge(), start, goal), Kind.RIDGE_REFIT);
  }

  private MixedLikelihood.@Nullable Effects effects(double[] theta) {
    if (!problem.basis.changesTerms()) {
      return solves.effects(theta);
    }
    try (Solves users = new Solves(problem, problem.basis.withUsersTerms)) {
      return users.effects(problem.basis.withUsersFactors(theta));
    }
  }

  private Estimates finish(Solution solution, Kind kind) {
    double[] theta = problem.data().canonical(solution.theta().toDense());
    boolean sound = solution.status() != Status.DIVERGED;
    double[] errors = StandardErrors.none(problem);
    if (kind != Kind.PENALIZED && solution.status() == Status.CONVERGED) {
      int[] columns =
          kind == Kind.UNPENALIZED
              ? Vectors.range(errors.length)
              : problem.support(solution.theta());
      errors =
          StandardErrors.of(
              problem,
              solves,
              theta,
              columns,
              kind == Kind.RIDGE_REFIT ? problem.weakRidge() : problem.noPenalty());
    }
    MixedLikelihood.Effects effects = sound ? effects(theta) : null;
    LogLikelihood logLikelihood = sound ? solves.logLikelihood(theta, REPORTED_ERROR) : null;
    if (sound && !solves.isAccurate(theta)) {
      run.monitor()
          .warn("The random effects are so large that quadrature is only approximate here.");
    }
    if (effects == null && !problem.data().terms().isEmpty()) {
      run.monitor()
          .warn(
              "The groups' own effects were not estimated, so predictions treat every group as new.");
    }
    return new Estimates(
        problem.design,
        kind,
        problem.basis.toUser(theta),
        errors,
        beforeRefit == null ? null : problem.basis.toUser(beforeRefit.toDense()),
        effects,
        run.summarize(
            solution.status(), solution.verdict(), lambda, problem.exact, logLikelihood, path));
  }
}
