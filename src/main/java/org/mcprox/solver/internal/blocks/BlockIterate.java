package org.mcprox.solver.internal.blocks;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Workers;
import org.mcprox.solver.internal.State;

/** The iterate of a first-order solver, its running average, and the step that moves both. */
final class BlockIterate {
  /** Blocks go to threads in runs of about this many floats, which stay in the cache. */
  private static final int RUN = 16_384;

  final float[] theta;
  final float[] average;

  /** Before the oracle is called, where to take the gradient; after it, the gradient. */
  final float[] work;

  private final BlockOracle.Layout layout;
  private final BlockProx prox;
  private final Workers workers;
  private final float[] norms;
  private final float[] meanNorms;
  private final float[] nonZeroShares;

  /** Gives a block's steps, before they are scaled. */
  @FunctionalInterface
  interface Steps {
    /** Returns the largest. */
    float fill(int block, float[] steps);
  }

  /**
   * One step's settings.
   *
   * @param weight the new iterate's share of the average
   * @param reflection the next gradient is taken this share of the step beyond the new iterate
   */
  record Move(float scale, float weight, float reflection) {}

  /** Adopts the saved arrays, since there is no memory for copies. */
  BlockIterate(BlockOracle oracle, BlockProx prox, Workers workers, @Nullable State saved) {
    this.prox = prox;
    this.workers = workers;
    layout = oracle.layout();
    theta = saved == null ? new float[layout.length()] : saved.floats("theta");
    if (saved == null) {
      oracle.start(theta);
    }
    average = saved == null ? theta.clone() : saved.floats("average");
    work = saved == null ? theta.clone() : saved.floats("work");
    norms = saved == null ? new float[layout.blocks()] : saved.floats("norms");
    meanNorms = saved == null ? norms.clone() : saved.floats("meanNorms");
    nonZeroShares = saved == null ? norms.clone() : saved.floats("nonZeroShares");
  }

  /** Shares the arrays: it must be written before the next step. */
  State save() {
    return new State()
        .put("theta", theta)
        .put("average", average)
        .put("work", work)
        .put("norms", norms)
        .put("meanNorms", meanNorms)
        .put("nonZeroShares", nonZeroShares);
  }

  /** Takes the proximal step along the gradient that {@link #work} holds. */
  void step(Steps blockSteps, float[] freeSteps, Move move) {
    int size = layout.blockSize();
    int run = Math.max(1, RUN / size);
    workers.forEach(
        (layout.blocks() + run - 1) / run,
        (index, worker) -> {
          float[] steps = new float[size];
          float[] values = new float[size];
          float[][] scratch = new float[2][size];
          int end = Math.min(layout.blocks(), (index + 1) * run);
          for (int block = index * run; block < end; block++) {
            float largest = blockSteps.fill(block, steps);
            descend(block * size, steps, move.scale, values, scratch[0]);
            float norm = prox.apply(values, steps, move.scale, largest, norms[block], scratch);
            System.arraycopy(values, 0, work, block * size, size);
            norms[block] = norm;
            meanNorms[block] += move.weight * (norm - meanNorms[block]);
            nonZeroShares[block] += move.weight * ((norm > 0 ? 1 : 0) - nonZeroShares[block]);
          }
          accept(index * run * size, end * size, move.weight, move.reflection);
        });
    float[] free = new float[layout.free()];
    descend(layout.penalized(), freeSteps, move.scale, free, new float[free.length]);
    System.arraycopy(free, 0, work, layout.penalized(), free.length);
    accept(layout.penalized(), layout.length(), move.weight, move.reflection);
  }

  /** The paper's step: one size for every coordinate, and no shortcut in the proximal map. */
  void stepExactly(float[] ones, float size, float weight) {
    Arrays.fill(norms, 0);
    step(
        (block, steps) -> {
          Arrays.fill(steps, 1);
          return 1;
        },
        ones,
        new Move(size, weight, 0));
  }

  int nonZeros() {
    int blocks = 0;
    for (float norm : norms) {
      blocks += norm > 0 ? 1 : 0;
    }
    return blocks * layout.blockSize() + layout.free();
  }

  /** The curvature that the penalty adds across a block. */
  double penaltyCurvature(int block) {
    return prox.ridge() + (meanNorms[block] > 0 ? prox.lambda() / meanNorms[block] : 0);
  }

  /**
   * What the iterate's jitter costs the objective in one block. It inflates the block's norm, which
   * weakens the penalty's pull on the average; the cost is that of the missing force.
   */
  double blur(int block, float[] variances) {
    double squares = 0;
    double weighted = 0;
    for (int k = 0; k < variances.length; k++) {
      double value = average[block * variances.length + k];
      squares += value * value;
      weighted += (variances[k] + prox.ridge()) * value * value;
    }
    if (weighted == 0) {
      return 0;
    }
    double norm = Math.sqrt(squares);
    double missing = prox.lambda() * Math.max(0, 1 - norm / meanNorms[block]);
    return Math.min(missing * norm, missing * missing * squares / (2 * weighted));
  }

  /**
   * Whether a full proximal step from the average would put the block at zero. Over a long run the
   * mean gradient balances the penalty's mean pull, so that pull stands in for it.
   */
  boolean isZero(int block, float[] variances) {
    double pull = prox.ridge() + nonZeroShares[block] * (penaltyCurvature(block) - prox.ridge());
    double squares = 0;
    for (int k = 0; k < variances.length; k++) {
      double force = (variances[k] + pull) * average[block * variances.length + k];
      squares += force * force;
    }
    return Math.sqrt(squares) < (1 - 1e-5) * prox.lambda();
  }

  /** The average, which is never exactly zero by itself, with its zeros. It ends the iteration. */
  float[] sparseAverage(BlockOracle oracle) {
    float[] variances = new float[layout.blockSize()];
    System.arraycopy(average, 0, work, 0, work.length);
    for (int block = 0; block < layout.blocks(); block++) {
      oracle.variances(block, variances);
      if (isZero(block, variances)) {
        Arrays.fill(work, block * variances.length, (block + 1) * variances.length, 0);
      }
    }
    return work;
  }

  private void descend(int at, float[] steps, float scale, float[] values, float[] gradient) {
    System.arraycopy(theta, at, values, 0, values.length);
    System.arraycopy(work, at, gradient, 0, values.length);
    for (int k = 0; k < values.length; k++) {
      values[k] -= scale * steps[k] * gradient[k];
    }
  }

  /** With one index for all arrays, the JIT compiler makes this loop SIMD. */
  private void accept(int from, int to, float weight, float reflection) {
    float[] old = theta;
    float[] mean = average;
    float[] next = work;
    float kept = 1 - weight;
    for (int at = from; at < to; at++) {
      float value = next[at];
      next[at] = value + reflection * (value - old[at]);
      mean[at] = kept * mean[at] + weight * value;
      old[at] = value;
    }
  }
}
