package org.mcprox.solver.internal.blocks;

import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.solver.internal.Driver;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Iteration;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;

/**
 * The automatic solver for millions of parameters: the proximal gradient recursion in the oracle's
 * diagonal metric, averaged with weights that grow as the square of the iteration.
 *
 * <p>Each gradient is taken half a step beyond the iterate, as in Malitsky's reflected gradient
 * method. Persistent chains answer a step late, so that plain steps, and momentum even more, set
 * off waves between the chains and the parameters; looking ahead damps them, and allows steps
 * several times as long.
 */
public final class BlockSolver implements Iteration {
  private static final float REFLECTION = 0.5f;

  private final SolverContext context;
  private final BlockOracle oracle;
  private final BlockIterate iterate;
  private final BlockMotion motion;
  private final StepScale scale = new StepScale();
  private final BlockJudge judge;
  private final double freeNoise;
  private int done;
  private double weights;

  private BlockSolver(
      SolverContext context,
      BlockOracle oracle,
      BlockProx prox,
      Workers workers,
      @Nullable State saved,
      Aim aim) {
    this.context = context;
    this.oracle = oracle;
    iterate =
        new BlockIterate(oracle, prox, workers, saved == null ? null : saved.child("iterate"));
    BlockProbe probe = new BlockProbe(oracle);
    motion = new BlockMotion(probe, iterate.theta);
    judge = new BlockJudge(oracle, probe, iterate, scale, prox.ridge(), aim.tolerance());
    double variance = 0;
    for (float each : oracle.freeVariances()) {
      variance += each;
    }
    freeNoise = oracle.chains() == 0 ? 0 : variance / oracle.chains();
    if (saved != null && saved.has("done")) {
      done = (int) saved.whole("done");
      weights = saved.number("weights");
      motion.restore(saved.child("motion"));
      scale.restore(saved.child("scale"));
      judge.restore(saved.child("judge"));
      oracle.restore(saved.child("oracle"));
    }
  }

  /**
   * What a solve is for.
   *
   * @param defaults whether the objective has default parts. A checkpoint that does not vouch for
   *     them was made with others, so only its estimate is kept.
   */
  public record Aim(double tolerance, boolean defaults) {}

  /** Minimizes as one stage, by the context's schedules if it has any. */
  public static BlockSolution solve(
      SolverContext context, BlockOracle oracle, BlockProx prox, Workers workers, Aim aim) {
    State result =
        Driver.run(
            context,
            Stage.FIT,
            saved ->
                context.settings().schedules() == null
                    ? resumed(context, oracle, prox, workers, saved, aim)
                    : new ScheduledBlockSolver(context, oracle, prox, workers, saved));
    oracle.restore(result.child("oracle"));
    return BlockSolution.restore(result);
  }

  private static BlockSolver resumed(
      SolverContext context,
      BlockOracle oracle,
      BlockProx prox,
      Workers workers,
      @Nullable State saved,
      Aim aim) {
    if (saved == null || !aim.defaults() || saved.has("sameDefaults")) {
      return new BlockSolver(context, oracle, prox, workers, saved, aim);
    }
    State iterate = saved.child("iterate");
    System.arraycopy(
        iterate.floats("average"), 0, iterate.floats("theta"), 0, oracle.layout().length());
    oracle.restore(saved.child("oracle"));
    return new BlockSolver(
        context, oracle, prox, workers, new State().put("iterate", iterate), aim);
  }

  @Override
  public Saving saving() {
    return Saving.AFTER_A_STOP;
  }

  @Override
  public @Nullable Ending step(long stream) {
    if (!judge.isDue(done)) {
      move(Streams.child(stream, done));
      return null;
    }
    long start = System.nanoTime();
    Ending ending = judge.review(done, Streams.child(stream, -done));
    context.monitor().charge("check", start);
    if (ending != null) {
      context.monitor().record("check", judge.figures(0), null);
    }
    return ending;
  }

  @Override
  public State result(Ending ending) {
    return new BlockSolution(iterate.sparseAverage(oracle), ending, judge.error())
        .save()
        .put("oracle", oracle.save());
  }

  private void move(long stream) {
    Monitor monitor = context.monitor();
    BlockOracle.Effort effort = judge.effort();
    long start = System.nanoTime();
    oracle.gradient(iterate.work, effort, stream);
    monitor.countSamples((long) effort.rounds() * oracle.chains());
    monitor.charge("gradient", start);
    start = System.nanoTime();
    double squares = 0;
    for (int at = oracle.layout().penalized(); at < iterate.work.length; at++) {
      squares += iterate.work[at] * iterate.work[at];
    }
    done++;
    double weight = (double) done * done;
    weights += weight;
    float share = oracle.chains() == 0 ? 1 : (float) (weight / weights);
    iterate.step(
        oracle::steps, oracle.freeSteps(), new BlockIterate.Move(scale.value(), share, REFLECTION));
    judge.elapse(scale.value());
    motion.observe(iterate.theta);
    scale.observe(motion, freeNoise > 0 ? squares / freeNoise : 0);
    monitor.charge("step", start);
    monitor.record(Stage.FIT.label(), judge.figures(motion.length()), null);
  }

  @Override
  public State save() {
    return new State()
        .put("sameDefaults", true)
        .put("done", done)
        .put("weights", weights)
        .put("iterate", iterate.save())
        .put("motion", motion.save())
        .put("scale", scale.save())
        .put("judge", judge.save())
        .put("oracle", oracle.save());
  }
}
