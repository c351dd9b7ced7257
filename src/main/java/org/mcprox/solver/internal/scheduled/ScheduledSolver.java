package org.mcprox.solver.internal.scheduled;

import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Streams;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.GradientOracle;
import org.mcprox.solver.internal.BatchGradient;
import org.mcprox.solver.internal.Driver;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.RestrictedPenalty;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** The paper's step on a sparse vector: theta becomes Prox(theta - step * H). */
public final class ScheduledSolver extends ScheduledIteration {
  private static final double RUNAWAY = 1e100;

  private final BatchGradient function;
  private final Penalty penalty;
  private SparseVector theta;
  private SparseVector lastMove;
  private SparseVector average;

  private ScheduledSolver(
      SolverContext context, BatchGradient function, Penalty penalty, SparseVector start) {
    super(context, function.sampling());
    this.function = function;
    this.penalty = penalty;
    theta = start;
    average = start;
    lastMove = start.on(new int[0]);
  }

  /** Runs the context's schedules as one stage. */
  public static Solution solve(
      SolverContext context, BatchGradient function, Penalty penalty, SparseVector start) {
    return Solution.restore(
        Driver.run(
            context,
            Stage.FIT,
            progress -> new ScheduledSolver(context, function, penalty, start)));
  }

  @Override
  public void begin(long stream, @Nullable State progress) {
    function.begin(theta, Streams.child(stream, 0));
    if (progress != null) {
      restore(progress);
      theta = SparseVector.restore(progress.child("theta"));
      lastMove = SparseVector.restore(progress.child("lastMove"));
      average = SparseVector.restore(progress.child("average"));
      function.restore(progress.child("function"));
    }
  }

  @Override
  protected @Nullable String advance(int n, double share, long stream) {
    SparseVector gradient =
        function.gradient(theta, schedules.batchAt(n), Streams.child(stream, n));
    long start = System.nanoTime();
    int[] indices = gradient.indices();
    Penalty own = RestrictedPenalty.of(penalty, indices);
    double[] before = theta.on(indices).values();
    double[] after = before.clone();
    double size = schedules.step().at(n);
    Vectors.add(after, -size, gradient.values());
    for (int i = 0; i < after.length; i++) {
      if (!(Math.abs(after[i]) < RUNAWAY)) {
        return function.label(indices[i]);
      }
    }
    own.prox(after, size);
    theta = gradient.with(after);
    double[] move = Vectors.minus(after, before);
    double product = Vectors.dot(move, lastMove.on(indices).values());
    lastMove = gradient.with(move);
    accumulate(share);
    monitor.charge("step", start);
    record(
        Vectors.dot(move, move),
        product,
        Vectors.nonZeros(after),
        function.lastValue() + own.value(before),
        theta);
    return null;
  }

  private void accumulate(double share) {
    if (schedules.average() == null) {
      average = theta;
      return;
    }
    average = average.on(Vectors.union(average.support(), theta.support()));
    double[] offset = Vectors.minus(theta.on(average.indices()).values(), average.values());
    Vectors.add(average.values(), share, offset);
  }

  @Override
  protected double squaredNorm() {
    return Vectors.dot(theta.values(), theta.values());
  }

  @Override
  public State save() {
    return super.save()
        .put("theta", theta.save())
        .put("lastMove", lastMove.save())
        .put("average", average.save())
        .put("function", function.save());
  }

  @Override
  public State result(Ending ending) {
    return new Solution(average, ending, function.sampling() == GradientOracle.Sampling.EXACT)
        .save();
  }
}
