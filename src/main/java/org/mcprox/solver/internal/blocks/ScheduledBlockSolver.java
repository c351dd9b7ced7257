package org.mcprox.solver.internal.blocks;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.solver.GradientOracle;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Stopped;
import org.mcprox.solver.internal.scheduled.ScheduledSolver;
import org.mcprox.solver.internal.scheduled.SwingDetector;

/** The paper's Algorithms 1 and 2 on blocks of floats: one step size for all, from the user. */
final class ScheduledBlockSolver {
  /** No fit comes near this, and the samplers promise nothing beyond it. */
  private static final float RUNAWAY = 1e4f;

  private final SolverContext context;
  private final Schedules schedules;
  private final BlockOracle oracle;
  private final BlockIterate iterate;
  private final BlockMotion motion;
  private final SwingDetector swing = new SwingDetector();
  private final float[] ones;
  private int done;
  private double weights;

  ScheduledBlockSolver(
      SolverContext context,
      BlockOracle oracle,
      BlockProx prox,
      Workers workers,
      @Nullable State saved) {
    this.context = context;
    this.oracle = oracle;
    schedules = Objects.requireNonNull(context.settings().schedules());
    iterate =
        new BlockIterate(oracle, prox, workers, saved == null ? null : saved.child("iterate"));
    motion = new BlockMotion(new BlockProbe(oracle), iterate.theta);
    ones = new float[oracle.layout().free()];
    Arrays.fill(ones, 1);
    if (saved != null) {
      done = (int) saved.whole("done");
      weights = saved.number("weights");
      motion.restore(saved.child("motion"));
      swing.restore(saved.child("swing"));
      oracle.restore(saved.child("oracle"));
    }
  }

  BlockSolution run(long stream) {
    Monitor monitor = context.monitor();
    schedules.check(
        oracle.chains() == 0 ? GradientOracle.Sampling.EXACT : GradientOracle.Sampling.MARKOV,
        monitor::warn);
    while (done < schedules.iterations()) {
      context.checkpoints().offer(this::save);
      Stopped stop = monitor.stop();
      if (stop != null) {
        return end(stop.status(), stop.verdict());
      }
      if (!step(done + 1, Streams.child(stream, done))) {
        return diverged("the parameters ran away at iteration " + (done + 1));
      }
      done++;
    }
    if (swing.swings(motion.squaredNorm())) {
      return diverged("the iterates swing back and forth instead of settling");
    }
    return end(Status.SCHEDULE_COMPLETED, ScheduledSolver.COMPLETED);
  }

  /** Returns false, and does not move, if the step would run away. */
  private boolean step(int n, long stream) {
    Monitor monitor = context.monitor();
    int chains = oracle.chains();
    int rounds = chains == 0 ? 1 : (int) ((schedules.batchAt(n) + chains - 1) / chains);
    long start = System.nanoTime();
    oracle.gradient(iterate.work, new BlockOracle.Effort(rounds, 1), stream);
    monitor.countSamples((long) rounds * chains);
    monitor.charge("gradient", start);
    start = System.nanoTime();
    float size = (float) schedules.step().at(n);
    for (int at = 0; at < iterate.work.length; at++) {
      if (!(Math.abs(iterate.theta[at] - size * iterate.work[at]) < RUNAWAY)) {
        return false;
      }
    }
    double share = 1;
    if (schedules.average() != null) {
      weights += schedules.average().at(n);
      share = schedules.average().at(n) / weights;
    }
    iterate.stepExactly(ones, size, (float) share);
    motion.observe(iterate.theta);
    double length = motion.length();
    if (n > schedules.iterations() - Math.max(20, schedules.iterations() / 4)) {
      swing.add(length * length, motion.blocks().products() + motion.free().products());
    }
    monitor.charge("step", start);
    double fraction = (double) n / schedules.iterations();
    monitor.record(
        "fit",
        new Monitor.Figures(
            iterate.nonZeros(), Double.NaN, Double.NaN, Double.NaN, length, fraction),
        null);
    return true;
  }

  private BlockSolution diverged(String symptom) {
    return end(Status.DIVERGED, ScheduledSolver.diverged(symptom, schedules));
  }

  private BlockSolution end(Status status, String verdict) {
    return new BlockSolution(iterate.average, status, verdict, Double.NaN);
  }

  private State save() {
    return new State()
        .put("done", done)
        .put("weights", weights)
        .put("iterate", iterate.save())
        .put("motion", motion.save())
        .put("swing", swing.save())
        .put("oracle", oracle.save());
  }
}
