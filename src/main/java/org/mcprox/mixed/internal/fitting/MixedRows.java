package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.selection.Expansion;
import org.mcprox.fit.internal.selection.Hierarchy;
import org.mcprox.fit.internal.selection.Likelihood;
import org.mcprox.fit.internal.selection.Scored;
import org.mcprox.fit.internal.selection.Terms;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.penalty.Lasso;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;

/** One set of a mixed model's rows, as selection sees it. */
final class MixedRows implements Likelihood {
  /** A ridge zeroes nothing, so its path starts where this much lasso would. */
  private static final double LEAST_ALPHA = 1e-3;

  /** A difference of log-likelihoods that cannot change a choice, as a share of the rows. */
  private static final double NEGLIGIBLE = 0.001;

  private final PreparedDesign problem;
  private final Integrals integrals;
  private final SparseVector first;
  private final Terms terms;
  private final boolean fold;

  /** The first point has the unpenalized coordinates alone. */
  MixedRows(PreparedDesign problem, Integrals integrals, SparseVector first) {
    this.problem = problem;
    this.integrals = integrals;
    this.first = first;
    double observations = Arrays.stream(integrals.data.trials()).asDoubleStream().sum();
    fold = observations < problem.observations();
    int[] always = problem.withFactors(problem.unpenalized());
    terms =
        problem.hierarchy instanceof WholeTerms whole
            ? new Terms(
                always,
                Arrays.stream(problem.penalized).map(whole::first).distinct().count(),
                observations,
                column -> problem.design.recipe().effects().get(column).term(),
                column -> Arrays.binarySearch(always, column) < 0 ? whole.first(column) : -1,
                whole)
            : new Terms(
                always,
                problem.penalized.length,
                observations,
                problem.design::name,
                column -> -1,
                Hierarchy.FLAT);
  }

  @Override
  public Terms terms() {
    return terms;
  }

  @Override
  public boolean zeroesTerms() {
    return problem.options.alpha() > 0;
  }

  @Override
  public Solution empty(Goal goal) {
    Solution empty = integrals.solve(problem.noPenalty(), first, goal);
    FitChecks.refuseRunaway(problem, empty, "Use a simpler random term.");
    return empty;
  }

  @Override
  public Grid grid(Stage stage, SparseVector empty) {
    double[] gradient = integrals.score(stage, empty.toDense(), 0.1);
    double alpha = problem.options.alpha();
    ThetaPenalty unit = problem.penalty(Lasso.of(alpha > 0 ? alpha : LEAST_ALPHA));
    double largest =
        Arrays.stream(problem.penalized)
            .mapToDouble(j -> Math.abs(gradient[j]) / unit.slope(j))
            .max()
            .orElseThrow();
    // Without standardizing, a column on a small scale enters only at a small lambda.
    double depth = alpha > 0 && problem.options.standardize() ? 1e-4 : 1e-7;
    return new Grid(
        largest * (1 + 1e-4),
        largest * depth,
        alpha == 0 ? 0.6 : problem.isCheap() ? 0.9 : 0.8,
        alpha == 0 ? 0.6 : 0.7,
        alpha == 0 ? Double.POSITIVE_INFINITY : terms.observations() / 2);
  }

  @Override
  public Solution penalized(double lambda, SparseVector start, Goal goal) {
    // The likelihood is a sum, so a fold's lambda shrinks with its rows.
    ThetaPenalty penalty =
        problem.elasticNet(lambda * terms.observations() / problem.observations());
    // Within a fold, an unpenalized column may separate the outcomes though it does not in all.
    return solve(fold ? penalty.holdWeakly(problem.basis.moments) : penalty, start, goal);
  }

  @Override
  public Solution refit(SparseVector start, boolean held, Goal goal) {
    Solution refit = solve(held ? problem.weakRidge() : problem.noPenalty(), start, goal);
    // The ridge costs a draft about (2 ridge)^2 / (2 beta'H beta), and beta'H beta is near the
    // rows.
    double ridge = problem.weakRidge().value(refit.theta().toDense());
    if (held
        && !goal.freshCheck()
        && !fold
        && refit.converged()
        && ridge * ridge > NEGLIGIBLE * Math.min(100, terms.observations())
        && obstacle(start.indices()).isEmpty()) {
      Solution free = solve(problem.noPenalty(), refit.theta(), goal.part("released"));
      return free.converged() ? free : refit;
    }
    return refit;
  }

  private Solution solve(Penalty penalty, SparseVector start, Goal goal) {
    Solution solution =
        goal.freshCheck()
            ? BestMaximum.find(problem, integrals, penalty, start, goal)
            : integrals.solve(penalty, start, goal);
    // The held-out rows will judge a fold's runaway as it deserves.
    return fold && problem.factors.runaway(solution.theta()) >= 0
        ? solution.endedBy(new Ending(Status.CONVERGED, ""))
        : solution;
  }

  @Override
  public Optional<String> obstacle(int[] coordinates) {
    PlainRegression plain =
        problem.plain(Arrays.stream(coordinates).filter(j -> j < problem.data().fixed()).toArray());
    if (!plain.aliased.isEmpty()) {
      return Optional.of(
          "Among the selected columns, "
              + problem.names(plain.aliased)
              + " cannot be told from the others (aliased).");
    }
    return plain.separating.isEmpty()
        ? Optional.empty()
        : Optional.of(FitChecks.separation(problem, plain));
  }

  @Override
  public Optional<String> runaway(SparseVector start, Solution refit) {
    int term = problem.factors.runaway(refit.theta());
    if (term >= 0) {
      return Optional.of(FitChecks.runaway(problem, term));
    }
    return refit.converged()
        ? Optional.empty()
        : Optional.of("The unpenalized refit did not converge, as happens near separation.");
  }

  @Override
  public LogLikelihood at(Stage stage, SparseVector theta, @Nullable Scored near, double error) {
    return integrals.logLikelihood(stage, theta.toDense(), error);
  }

  @Override
  public Expansion expand(SparseVector refit, double price, double error, long stream) {
    return ColumnExpansion.of(problem, integrals.likelihood, refit, error, stream);
  }

  /** Random effects take the place of missing columns, and only shrink once those are in. */
  @Override
  public boolean hidesTerms() {
    return !problem.data().terms().isEmpty();
  }

  @Override
  public int trials(int size) {
    return problem.isCheap() ? 200 : 12;
  }

  @Override
  public List<Fold> folds(int count, long seed) {
    Folds split = new Folds(problem.data(), count, seed);
    return IntStream.range(0, split.count)
        .mapToObj(which -> new Fold(part(split.part(which, false)), part(split.part(which, true))))
        .toList();
  }

  private MixedRows part(MixedData rows) {
    return new MixedRows(problem, new Integrals(problem, rows), first);
  }

  @Override
  public void close() {
    integrals.close();
  }
}
