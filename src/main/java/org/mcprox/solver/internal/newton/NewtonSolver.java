package org.mcprox.solver.internal.newton;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Streams;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.CurvedProblem.Estimate;
import org.mcprox.solver.internal.CurvedProblem.Scan;
import org.mcprox.solver.internal.Driver;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Goal;
import org.mcprox.solver.internal.Iteration;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.RestrictedPenalty;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;
import org.mcprox.solver.internal.Verdicts;

/**
 * The proximal gradient recursion in a variable metric, with no schedule to choose.
 *
 * <p>It takes proximal Newton steps on a small batch while they gain more than their noise, and
 * then grows the batch. It stops when a full step from the pooled gradients is estimated to end
 * within tolerance^2 / 2 per non-zero parameter of the minimum, no coordinate outside the working
 * set wants to move, and chains from other starts agree.
 */
public final class NewtonSolver implements Iteration {
  private static final int MOST_ITERATIONS = 500;

  /** Exact steps are cheap and converge fast, so they go on to this share of the allowed gap. */
  private static final double EXACT_SHARE = 0.01;

  private final Monitor monitor;
  private final CurvedProblem problem;
  private final Penalty penalty;
  private final Goal goal;
  private final Function<SparseVector, @Nullable String> hopeless;

  private final GradientPool pool = new GradientPool();
  private final TrustRegion trust;
  private final EffortPlan effort;
  private SparseVector theta;
  private int iteration;
  private boolean exact;
  private double gap = Double.NaN;
  private double[] curvatures = new double[0];

  private NewtonSolver(
      SolverContext context,
      CurvedProblem problem,
      Penalty penalty,
      SparseVector start,
      Goal goal,
      Function<SparseVector, @Nullable String> hopeless) {
    this.monitor = context.monitor();
    this.problem = problem;
    this.penalty = penalty;
    this.goal = goal;
    this.hopeless = hopeless;

    theta = penalty instanceof CoordinatePenalty ? start : SparseVector.dense(start.toDense());
    trust = new TrustRegion(problem.firstRadius());
    effort = new EffortPlan(problem.firstBatch());
  }

  /** Minimizes as one stage of the run, from a start that the penalty allows. */
  public static Solution solve(
      SolverContext context,
      CurvedProblem problem,
      Penalty penalty,
      SparseVector start,
      Goal goal) {
    return solve(context, problem, penalty, start, goal, theta -> null);
  }

  /** As above, giving up at the first accepted iterate for which {@code hopeless} has a verdict. */
  public static Solution solve(
      SolverContext context,
      CurvedProblem problem,
      Penalty penalty,
      SparseVector start,
      Goal goal,
      Function<SparseVector, @Nullable String> hopeless) {
    return Solution.restore(
        Driver.run(
            context,
            goal.stage(),
            progress -> new NewtonSolver(context, problem, penalty, start, goal, hopeless)));
  }

  @Override
  public Saving saving() {
    return Saving.BEFORE_EACH_STEP;
  }

  @Override
  public void begin(long stream, @Nullable State progress) {
    problem.begin(theta, Streams.child(stream, -1));
    problem.aim(theta, goal.tolerance());
    if (progress != null) {
      restore(progress);
    }
  }

  @Override
  public @Nullable Ending step(long stream) {
    long key = Streams.child(stream, iteration++);
    if (effort.scanIsDue()) {
      Scan scan = scan(theta, Streams.child(key, 0));
      // A new working set costs a new metric, so one that lacks nothing stays.
      adopt(iteration > 1 && scan.gain() == 0 ? theta.indices() : scan.workingSet());
    }
    Estimate estimate = problem.estimate(theta, effort.batch(), Streams.child(key, 1));
    exact = estimate.replicates().length == 1;
    effort.spend(estimate.samples());
    SparseVector shorter = trust.retreat(theta, estimate, penalty);
    if (shorter != null && iteration < MOST_ITERATIONS) {
      theta = shorter.on(Vectors.union(shorter.indices(), theta.indices()));
      pool.clear();
      return null;
    }
    String verdict = hopeless.apply(theta);
    if (verdict != null) {
      return new Ending(Status.NOT_CONVERGED, verdict);
    }
    double[] gradient = Vectors.mean(estimate.replicates());
    if (!Vectors.isFinite(gradient)) {
      return new Ending(Status.DIVERGED, Verdicts.notFinite(largest(gradient)));
    }
    long start = System.nanoTime();
    Penalty own = RestrictedPenalty.of(penalty, theta.indices());
    NewtonStep step =
        NewtonStep.take(
            theta.values(), estimate.replicates(), estimate.metric(), own, goal.tolerance());
    NewtonStep best = exact ? step : pooled(estimate, step, own);
    gap = exact ? step.gain() * Math.max(1, trust.observedMismatch()) : gap;
    SparseVector next = trust.advance(theta, estimate, step, problem);
    monitor.charge("step", start);
    record(estimate, next, best, own);
    if (gap <= best.target() * (exact ? EXACT_SHARE : 1)) {
      curvatures = estimate.metric().diagonal();
      return confirm(theta.with(best.to()), best.target(), key);
    }
    if (iteration >= MOST_ITERATIONS) {
      return new Ending(
          Status.NOT_CONVERGED,
          Verdicts.stillMoving(
              iteration, largest(Vectors.minus(step.to(), theta.values())), "lambda"));
    }
    theta = next;
    return plan(estimate, step, best);
  }

  /** Sets the gap, and returns the step that it is for: from the pool once that may suffice. */
  private NewtonStep pooled(Estimate estimate, NewtonStep step, Penalty own) {
    pool.add(theta.values(), estimate);
    double hidden = pool.trim(estimate.metric(), 0.1 * step.target());
    double share = (double) estimate.samples() / pool.samples();
    NewtonStep best = step;
    if (pool.size() > 1 && step.risk() * share < 2 * step.target()) {
      best =
          NewtonStep.take(
              pool.meanPoint(), pool.meanReplicates(), estimate.metric(), own, goal.tolerance());
    }
    gap = gapAfter(best, estimate) + hidden;
    if (!best.equals(step) && gapAfter(step, estimate) < gap) {
      // Old gradients, from far away, cost more than their samples are worth.
      pool.clear();
      pool.add(theta.values(), estimate);
      gap = gapAfter(step, estimate);
      return step;
    }
    return best;
  }

  private double gapAfter(NewtonStep step, Estimate estimate) {
    // The quadratic model is itself wrong to fourth order in the step's length.
    double parameters = Math.max(1, Vectors.nonZeros(step.to()));
    double unforeseen = Math.min(1, estimate.mismatch() + step.gain() / (2 * parameters));
    return step.risk() + Math.max(unforeseen, trust.observedMismatch()) * step.gain();
  }

  /** Chooses the next batch and when to scan, or gives up. */
  private @Nullable Ending plan(Estimate estimate, NewtonStep step, NewtonStep best) {
    effort.planScan(estimate, step, pool.samples());
    if (exact) {
      return null;
    }
    double pooledRisk = step.equals(best) ? 0 : best.risk() / best.target();
    effort.planBatch(
        estimate, step, pool.samples(), pooledRisk, gap > 2 * best.target() && !trust.isLimited());
    double usual = problem.usualSamples(goal.tolerance());
    if (effort.isSlow(usual) && problem.sampleHarder()) {
      restart();
    } else if (effort.isFutile(usual)) {
      return new Ending(
          Status.NOT_CONVERGED,
          Verdicts.tooNoisy(error(best.target()), goal.tolerance(), "lambda"));
    }
    return null;
  }

  /** The last checks of an answer. If one fails and there is a remedy, the work goes on. */
  private @Nullable Ending confirm(SparseVector answer, double target, long key) {
    theta = answer;
    trust.forget();
    Scan scan = scan(answer, Streams.child(key, 2));
    if (scan.gain() > (exact ? EXACT_SHARE * target : Math.max(0.1 * target, target - gap))) {
      adopt(
          iteration < MOST_ITERATIONS / 4
              ? scan.workingSet()
              : Vectors.union(scan.workingSet(), theta.indices()));
      effort.stepBack();
      return iteration < MOST_ITERATIONS
          ? null
          : new Ending(
              Status.NOT_CONVERGED, Verdicts.stillMoving(iteration, "those at zero", "lambda"));
    }
    boolean checked = false;
    long samples = Math.max(problem.firstBatch(), pool.samples() / 12);
    for (int attempt = 0; goal.freshCheck() && !exact && !checked; attempt++) {
      Estimate fresh =
          problem.estimateAfresh(theta, samples << (2 * attempt), Streams.child(key, 3 + attempt));
      if (fresh == null) {
        break;
      }
      Penalty own = RestrictedPenalty.of(penalty, theta.indices());
      NewtonStep step =
          NewtonStep.take(
              theta.values(), fresh.replicates(), fresh.metric(), own, goal.tolerance());
      checked = step.gain() <= 3 * (step.noise() + target);
      if (!checked && attempt == 2) {
        if (!problem.sampleHarder()) {
          return new Ending(
              Status.NOT_CONVERGED,
              Verdicts.CHAINS_DISAGREE + " A larger lambda gives a model that mixes better.");
        }
        restart();
        return null;
      }
    }
    return new Ending(
        Status.CONVERGED, Verdicts.converged(exact, error(target), goal.tolerance(), checked));
  }

  private Scan scan(SparseVector at, long key) {
    if (goal.fixedSupport() || !(penalty instanceof CoordinatePenalty separate)) {
      return new Scan(at.indices(), 0);
    }
    long start = System.nanoTime();
    Scan scan = problem.scan(at, separate, effort.batch(), key);
    monitor.charge("scan", start);
    return scan;
  }

  private void adopt(int[] workingSet) {
    boolean changed = !Arrays.equals(workingSet, theta.indices());
    if (changed) {
      theta = theta.on(workingSet);
      pool.clear();
    }
    effort.scanned(changed);
  }

  private void restart() {
    pool.clear();
    trust.forget();
    effort.restart();
  }

  private void record(Estimate estimate, SparseVector next, NewtonStep best, Penalty own) {
    double[] move = Vectors.minus(next.values(), theta.values());
    double objective = estimate.value() + own.value(theta.values());
    Monitor.Figures figures =
        new Monitor.Figures(
            Vectors.nonZeros(best.to()),
            objective,
            gap,
            best.target(),
            Math.sqrt(Vectors.dot(move, move)),
            Math.min(1, best.target() / gap));
    monitor.record(goal.stage().label(), figures, next);
  }

  private double error(double target) {
    return goal.tolerance() * Math.sqrt(gap / target);
  }

  private String largest(double[] values) {
    int at = 0;
    for (int i = 1; i < values.length; i++) {
      at = Double.compare(Math.abs(values[i]), Math.abs(values[at])) > 0 ? i : at;
    }
    return problem.label(theta.indices()[at]);
  }

  @Override
  public State result(Ending ending) {
    boolean converged = ending.status() == Status.CONVERGED;
    return new Solution(
            theta,
            ending,
            exact || problem.sampling() == Sampling.EXACT,
            converged && !exact ? gap : 0,
            converged ? curvatures : new double[0],
            exact ? 0 : effort.spent() / problem.usualSamples(goal.tolerance()))
        .save();
  }

  @Override
  public State save() {
    return new State()
        .put("theta", theta.save())
        .put("iteration", iteration)
        .put("effort", effort.save())
        .put("gap", gap)
        .put("pool", pool.save())
        .put("trust", trust.save())
        .put("problem", problem.save());
  }

  private void restore(State state) {
    theta = SparseVector.restore(state.child("theta"));
    iteration = (int) state.whole("iteration");
    effort.restore(state.child("effort"));
    gap = state.number("gap");
    pool.restore(state.child("pool"));
    trust.restore(state.child("trust"));
    problem.restore(state.child("problem"));
  }
}
