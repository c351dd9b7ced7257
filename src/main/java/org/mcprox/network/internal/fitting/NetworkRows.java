package org.mcprox.network.internal.fitting;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.fit.internal.Run;
import org.mcprox.fit.internal.selection.Expansion;
import org.mcprox.fit.internal.selection.Hierarchy;
import org.mcprox.fit.internal.selection.Likelihood;
import org.mcprox.fit.internal.selection.Scored;
import org.mcprox.fit.internal.selection.Terms;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.data.Separation;
import org.mcprox.network.internal.exact.ExactLogLikelihood;
import org.mcprox.network.internal.exact.ExactRows;
import org.mcprox.network.internal.likelihood.EnumeratedObjective;
import org.mcprox.network.internal.likelihood.Expansions;
import org.mcprox.network.internal.likelihood.LikelihoodIntegral;
import org.mcprox.network.internal.likelihood.NetworkObjective;
import org.mcprox.network.internal.likelihood.PairVariances;
import org.mcprox.network.internal.likelihood.SampledObjective;
import org.mcprox.network.internal.likelihood.ScheduledObjective;
import org.mcprox.network.internal.likelihood.StandardErrors;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkPenalty;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.newton.NewtonSolver;
import org.mcprox.solver.internal.scheduled.ScheduledSolver;

/** One set of rows under one layout: what is solved on it, and its log-likelihood. */
final class NetworkRows implements Likelihood {
  private static final double RATIO = 0.85;
  private static final double STRIDE = 0.7;

  /** With scores the likelihood is nearer to quadratic, so a search can start farther off. */
  private static final double SCORED_STRIDE = 0.5;

  /** An edge that grows by this much once the weak ridge is lifted is on its way to infinity. */
  private static final double RUNAWAY = 2.5;

  /** The final log-likelihood's samples a row, as a share of what the tolerance takes. */
  private static final double REPORTED_EFFORT = 0.225;

  /** The configurations worth listing for a draft's log-likelihood, and for the result's. */
  private static final double DRAFT_LISTING = 1 << 18;

  private static final double REPORTED_LISTING = 1 << 23;

  /**
   * What a search may spend on trials: nanoseconds an exact gradient, or else parameters times
   * rows.
   */
  private static final double NANOS_IN_TRIALS = 1e8;

  private static final double CELLS_IN_TRIALS = 1e7;

  final Layout layout;
  final Observations observations;
  private final Run run;
  private final boolean exact;
  private final NetworkObjective problem;
  private final Terms terms;

  NetworkRows(Run run, Layout layout, Observations observations, boolean exact) {
    this.run = run;
    this.layout = layout;
    this.observations = observations;
    this.exact = exact;
    problem =
        exact
            ? new EnumeratedObjective(layout, observations, run.backend(), run.monitor())
            : new SampledObjective(layout, observations, run.backend(), run.monitor());
    int[] always = layout.family.penalizesFields() ? new int[0] : layout.fieldCoordinates();
    terms =
        new Terms(
            always,
            Pairs.count(layout.sites)
                - observations.unseenPairs().filter(layout::isEdge).count()
                + layout.fieldCoordinates().length
                - always.length,
            observations.total,
            layout::name,
            layout::groupOf,
            Hierarchy.FLAT);
  }

  @Override
  public Terms terms() {
    return terms;
  }

  @Override
  public Solution empty(Goal goal) {
    SparseVector start = terms.free(layout.independent());
    return layout.family.fieldShape() != null && start.size() > 0
        ? refit(start, false, goal)
        : new Solution(start, new Ending(Status.CONVERGED, ""), exact);
  }

  @Override
  public Grid grid(Stage stage, SparseVector empty) {
    double largest = LargestLambda.of(layout, observations, empty, run.backend().workers());
    // Below a small share of a gradient's standard error, a penalty no longer selects anything.
    double smallest = Math.min(largest / 20, 0.01 / Math.sqrt(observations.total));
    return new Grid(
        largest * 1.001,
        smallest,
        RATIO,
        layout.family.interaction().hasScores() ? SCORED_STRIDE : STRIDE,
        Double.POSITIVE_INFINITY);
  }

  @Override
  public Solution penalized(double lambda, SparseVector start, Goal goal) {
    return NewtonSolver.solve(
        run.context(),
        problem,
        NetworkPenalty.lasso(layout, observations::isUnseen, lambda * observations.total),
        start,
        goal);
  }

  @Override
  public Solution refit(SparseVector start, boolean held, Goal goal) {
    return NewtonSolver.solve(run.context(), problem, ridge(held), start, goal);
  }

  @Override
  public Optional<String> obstacle(int[] coordinates) {
    int edge = Separation.find(layout, observations, coordinates);
    return edge < 0
        ? Optional.empty()
        : Optional.of(
            "There is separation: with no penalty, the estimate of "
                + layout.label(edge)
                + " is infinite, because some combination of their states never occurs.");
  }

  @Override
  public Optional<String> runaway(SparseVector start, Solution refit) {
    SparseVector theta = refit.theta();
    double[] growth = Vectors.minus(theta.values(), start.on(theta.indices()).values());
    return IntStream.range(0, layout.pairCount(theta.indices()))
        .filter(
            i ->
                Math.abs(growth[i]) * layout.scale(theta.indices()[i]) > RUNAWAY
                    && layout.largest(theta) > 2 * RUNAWAY)
        .mapToObj(
            i ->
                "There is separation: with no penalty, the estimate of "
                    + layout.label(theta.indices()[i])
                    + " grows without end, because some combination of several columns' states never occurs.")
        .findFirst();
  }

  @Override
  public LogLikelihood at(Stage stage, SparseVector theta, @Nullable Scored near, double error) {
    Scored base = near == null ? independent() : near;
    int[] both = Vectors.union(theta.indices(), base.theta().indices());
    double[] step = Vectors.minus(theta.on(both).values(), base.theta().on(both).values());
    Pairs pairs = layout.pairsOf(both);
    double[] curvatures =
        new PairVariances(layout, observations).curvatures(pairs, pairs.size(), observations.total);
    double squaredLength =
        IntStream.range(0, pairs.size()).mapToDouble(i -> curvatures[i] * step[i] * step[i]).sum();
    // The error of a long step hardly matters beside its gain.
    double samplesPerRow =
        Math.max(1, Math.min(4, squaredLength))
            / (error * error)
            / Math.max(1, Math.min(4, squaredLength / 100));
    return at(stage, theta, base, near == null ? 8 : 2, samplesPerRow, DRAFT_LISTING);
  }

  /** As precise as a result should be. */
  LogLikelihood reported(SparseVector theta) {
    double tolerance = run.spec().tolerance();
    return at(
        Stage.of(Stage.Kind.INFERENCE).part("likelihood"),
        theta,
        independent(),
        8,
        REPORTED_EFFORT / (tolerance * tolerance),
        REPORTED_LISTING);
  }

  private LogLikelihood at(
      Stage stage,
      SparseVector theta,
      Scored base,
      int intervals,
      double samplesPerRow,
      double listing) {
    return run.logLikelihood(
        stage,
        stream -> {
          long start = System.nanoTime();
          double exactly =
              problem instanceof EnumeratedObjective listed
                  ? listed.logLikelihood(theta)
                  : ExactLogLikelihood.of(layout.energy(theta), observations, listing);
          LogLikelihood value = new LogLikelihood(exactly, 0);
          if (Double.isNaN(exactly) && problem instanceof SampledObjective sampled) {
            LogLikelihood change =
                LikelihoodIntegral.between(
                    sampled,
                    base.theta(),
                    theta,
                    intervals,
                    (long) (samplesPerRow * observations.total),
                    stream);
            LogLikelihood from = base.logLikelihood();
            value =
                new LogLikelihood(
                    from.value() + change.value(),
                    Math.hypot(from.standardError(), change.standardError()));
          }
          run.monitor().charge("likelihood", start);
          return value;
        });
  }

  private Scored independent() {
    SparseVector theta = layout.independent();
    return new Scored(
        theta, new LogLikelihood(ExactLogLikelihood.of(layout.energy(theta), observations, 0), 0));
  }

  @Override
  public Expansion expand(SparseVector refit, double price, double error, long stream) {
    return Expansions.of(problem, refit, price, error, stream);
  }

  @Override
  public int trials(int size) {
    double affordable =
        exact
            ? NANOS_IN_TRIALS / ExactRows.cost(observations.data)
            : CELLS_IN_TRIALS
                / ((layout.sites + size)
                    * (layout.family.interaction().hasScores()
                        ? layout.states * layout.states
                        : 1.0)
                    * (observations.total + 500));
    return affordable < 20 ? 0 : (int) Math.min(affordable, 200);
  }

  @Override
  public List<Fold> folds(int count, long seed) {
    NetworkData data = observations.data;
    double unit = Observations.unitOf(data);
    List<Fold> folds = new ArrayList<>();
    RowFolds split = new RowFolds(observations, count, seed);
    for (int fold = 0; fold < count; fold++) {
      Observations training =
          new Observations(
              run.backend(),
              layout.family.interaction(),
              data.subset(split.rows(fold, false)),
              unit);
      Observations heldOut =
          new Observations(
              run.backend(),
              layout.family.interaction(),
              data.subset(split.rows(fold, true)),
              unit);
      Layout own = new Layout(layout.family, data.names(), training.frequencies);
      folds.add(
          new Fold(
              new NetworkRows(run, own, training, exact),
              new NetworkRows(run, own, heldOut, exact)));
    }
    return folds;
  }

  /** The paper's algorithm, from zero. */
  Solution scheduled(double lambda, long firstBatch) {
    NetworkPenalty penalty = NetworkPenalty.boxedLasso(layout, observations::isUnseen, lambda);
    SparseVector zero = layout.independent().on(new int[0]);
    if (problem instanceof EnumeratedObjective enumerated) {
      return ScheduledSolver.solve(run.context(), enumerated, penalty, zero);
    }
    try (ScheduledObjective sampled =
        new ScheduledObjective(
            layout, observations, lambda, firstBatch, run.backend(), run.monitor())) {
      return ScheduledSolver.solve(run.context(), sampled, penalty, zero);
    }
  }

  /** In step with theta's working set. The monitor is told why any is missing. */
  double[] standardErrors(SparseVector theta, boolean held) {
    return run.stage(
            Stage.of(Stage.Kind.INFERENCE).part("errors"),
            stream ->
                new State()
                    .put(
                        "errors",
                        StandardErrors.of(problem, run.backend(), theta, ridge(held), stream)))
        .doubles("errors");
  }

  private NetworkPenalty ridge(boolean held) {
    return NetworkPenalty.ridge(layout, held ? NetworkPenalty.WEAK_RIDGE : 0);
  }

  @Override
  public void close() {
    problem.close();
  }
}
