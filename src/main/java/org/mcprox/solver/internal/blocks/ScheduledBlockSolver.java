package org.mcprox.solver.internal.blocks;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.solver.GradientOracle;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.scheduled.ScheduledIteration;

/** The paper's step on blocks of floats: one step size for all, from the user. */
final class ScheduledBlockSolver extends ScheduledIteration {
  /** No fit comes near this, and the samplers promise nothing beyond it. */
  private static final float RUNAWAY = 1e4f;

  private final BlockOracle oracle;
  private final BlockIterate iterate;
  private final BlockMotion motion;
  private final float[] ones;

  ScheduledBlockSolver(
      SolverContext context,
      BlockOracle oracle,
      BlockProx prox,
      Workers workers,
      @Nullable State saved) {
    super(
        context,
        oracle.chains() == 0 ? GradientOracle.Sampling.EXACT : GradientOracle.Sampling.MARKOV);
    this.oracle = oracle;
    iterate =
        new BlockIterate(oracle, prox, workers, saved == null ? null : saved.child("iterate"));
    motion = new BlockMotion(new BlockProbe(oracle), iterate.theta);
    ones = new float[oracle.layout().free()];
    Arrays.fill(ones, 1);
    if (saved != null) {
      restore(saved);
      motion.restore(saved.child("motion"));
      oracle.restore(saved.child("oracle"));
    }
  }

  @Override
  protected @Nullable String advance(int n, double share, long stream) {
    int chains = oracle.chains();
    int rounds = chains == 0 ? 1 : (int) ((schedules.batchAt(n) + chains - 1) / chains);
    long start = System.nanoTime();
    oracle.gradient(iterate.work, new BlockOracle.Effort(rounds, 1), Streams.child(stream, n - 1L));
    monitor.countSamples((long) rounds * chains);
    monitor.charge("gradient", start);
    start = System.nanoTime();
    float size = (float) schedules.step().at(n);
    for (int at = 0; at < iterate.work.length; at++) {
      if (!(Math.abs(iterate.theta[at] - size * iterate.work[at]) < RUNAWAY)) {
        return "the parameters";
      }
    }
    iterate.stepExactly(ones, size, (float) share);
    motion.observe(iterate.theta);
    monitor.charge("step", start);
    double length = motion.length();
    record(
        length * length,
        motion.blocks().products() + motion.free().products(),
        iterate.nonZeros(),
        Double.NaN,
        null);
    return null;
  }

  @Override
  protected double squaredNorm() {
    return motion.squaredNorm();
  }

  @Override
  public State save() {
    return super.save()
        .put("iterate", iterate.save())
        .put("motion", motion.save())
        .put("oracle", oracle.save());
  }

  @Override
  public State result(Ending ending) {
    return new BlockSolution(iterate.average, ending, Double.NaN)
        .save()
        .put("oracle", oracle.save());
  }
}
