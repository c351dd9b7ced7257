package org.mcprox.solver.internal.scheduled;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Streams;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.Outcome;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.BatchGradient;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.RestrictedPenalty;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.Solution;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Stopped;
import org.mcprox.solver.internal.Vectors;

/** The paper's Algorithms 1 and 2, as written: theta becomes Prox(theta - step * H). */
public final class ScheduledSolver {
  /** In the words of {@link Outcome#verdict}. */
  public static final String COMPLETED =
      "The schedules ran to their end. How near that is to the minimum was not checked: the automatic solver checks it.";

  private static final double RUNAWAY = 1e100;

  private final SolverContext context;
  private final Schedules schedules;
  private final BatchGradient function;
  private final Penalty penalty;
  private final SwingDetector swing = new SwingDetector();
  private SparseVector theta;
  private SparseVector lastMove;
  private SparseVector average;
  private double weights;
  private int done;

  private ScheduledSolver(
      SolverContext context, BatchGradient function, Penalty penalty, SparseVector start) {
    this.context = context;
    this.schedules = Objects.requireNonNull(context.settings().schedules());
    this.function = function;
    this.penalty = penalty;
    theta = start;
    average = start;
    lastMove = start.on(new int[0]);
  }

  /** Runs the context's schedules as one stage. */
  public static Solution solve(
      SolverContext context, BatchGradient function, Penalty penalty, SparseVector start) {
    ScheduledSolver solver = new ScheduledSolver(context, function, penalty, start);
    solver.schedules.check(function.sampling(), context.monitor()::warn);
    return Solution.restore(
        context.checkpoints().stage((stream, progress) -> solver.run(stream, progress).save()));
  }

  private Solution run(long stream, @Nullable State progress) {
    try {
      long counted = context.monitor().samples();
      function.begin(theta, Streams.child(stream, 0));
      if (progress != null) {
        // The checkpoint has counted this burn-in already.
        context.monitor().countSamples(counted - context.monitor().samples());
        restore(progress);
      }
      while (done < schedules.iterations()) {
        context.checkpoints().offer(this::save);
        context.monitor().check();
        int runaway = step(done + 1, Streams.child(stream, done + 1));
        if (runaway >= 0) {
          return diverged(function.label(runaway) + " ran away at iteration " + (done + 1));
        }
        done++;
      }
    } catch (Stopped stop) {
      return end(stop.status(), stop.verdict());
    }
    if (swing.swings(Vectors.dot(theta.values(), theta.values()))) {
      return diverged("the iterates swing back and forth instead of settling");
    }
    return end(Status.SCHEDULE_COMPLETED, COMPLETED);
  }

  /** Returns a coordinate that has run away, or -1. */
  private int step(int n, long key) {
    SparseVector gradient = function.gradient(theta, schedules.batchAt(n), key);
    long start = System.nanoTime();
    int[] indices = gradient.indices();
    Penalty own = RestrictedPenalty.of(penalty, indices);
    double[] before = theta.on(indices).values();
    double[] after = before.clone();
    double size = schedules.step().at(n);
    Vectors.add(after, -size, gradient.values());
    for (int i = 0; i < after.length; i++) {
      if (!(Math.abs(after[i]) < RUNAWAY)) {
        return indices[i];
      }
    }
    own.prox(after, size);
    theta = gradient.with(after);
    double[] move = Vectors.minus(after, before);
    double squaredLength = Vectors.dot(move, move);
    if (n > schedules.iterations() - Math.max(20, schedules.iterations() / 4)) {
      swing.add(squaredLength, Vectors.dot(move, lastMove.on(indices).values()));
    }
    lastMove = gradient.with(move);
    accumulate(n);
    context.monitor().charge("step", start);
    Monitor.Figures figures =
        new Monitor.Figures(
            Vectors.nonZeros(after),
            function.lastValue() + own.value(before),
            Double.NaN,
            Double.NaN,
            Math.sqrt(squaredLength),
            (double) n / schedules.iterations());
    context.monitor().record("fit", figures, theta);
    return -1;
  }

  private void accumulate(int n) {
    if (schedules.average() == null) {
      average = theta;
      return;
    }
    double weight = schedules.average().at(n);
    weights += weight;
    average = average.on(Vectors.union(average.support(), theta.support()));
    double[] offset = Vectors.minus(theta.on(average.indices()).values(), average.values());
    Vectors.add(average.values(), weight / weights, offset);
  }

  private Solution diverged(String symptom) {
    return end(Status.DIVERGED, diverged(symptom, schedules));
  }

  public static String diverged(String symptom, Schedules schedules) {
    return "Diverged: "
        + symptom
        + ", so the step "
        + schedules.step()
        + " is too large. Make it smaller, or leave the schedules out for the automatic solver.";
  }

  private Solution end(Status status, String verdict) {
    return new Solution(average, status, verdict, Double.NaN);
  }

  private State save() {
    return new State()
        .put("theta", theta.save())
        .put("lastMove", lastMove.save())
        .put("average", average.save())
        .put("weights", weights)
        .put("done", done)
        .put("swing", swing.save())
        .put("function", function.save());
  }

  private void restore(State state) {
    theta = SparseVector.restore(state.child("theta"));
    lastMove = SparseVector.restore(state.child("lastMove"));
    average = SparseVector.restore(state.child("average"));
    weights = state.number("weights");
    done = (int) state.whole("done");
    swing.restore(state.child("swing"));
    function.restore(state.child("function"));
  }
}
