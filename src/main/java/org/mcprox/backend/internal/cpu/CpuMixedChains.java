package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/**
 * A mixed model's chains, each swept by one thread at a time, with the kernels running along rows.
 */
final class CpuMixedChains implements MixedChains {
  /**
   * Vector code crawls until it is compiled, and repays that only after about this many draws. The
   * twins give the same bits, so a JVM starts on the scalar one and no result shows the change.
   */
  private static final long DRAWS_BEFORE_VECTORS = 60_000_000;

  /** Likewise for the entries of X, where the choice must rest on the shape alone. */
  private static final long ENTRIES_FOR_VECTORS = 2_000_000;

  /** Sweeps between fresh sums of the predictor, which bounds the drift of floats. */
  private static final int SWEEPS_IN_FLOATS = 32;

  /** The draws that a thread makes at a time, outside the sweeps. */
  private static final int PIECE = 4 * PolyaGammaSampler.CHUNK;

  private static final AtomicLong DRAWN = new AtomicLong();

  private final Shape shape;
  private final Workers workers;
  private final KernelChooser choice;
  private final boolean binary;
  private final long drawsPerSweep;
  private final float[] centred;
  private final float[] trials;
  private final float[] fixed;
  private final double[] fixedSum;
  private final double[][] factors;
  private final double[][] states;
  private final @Nullable Sweeper[] sweepers;
  private final @Nullable CountSweeper[] countSweepers;
  private final boolean augmented;
  private Shifts shifts = Shifts.NONE;
  private RowLaw law;

  private CpuMixedChains(Shape shape, Workers workers, KernelChooser choice) {
    this.shape = shape;
    this.workers = workers;
    this.choice = choice;
    binary = PolyaGammaSampler.allOnes(shape.trials());
    centred = new float[shape.rows()];
    trials = new float[shape.rows()];
    fixed = new float[shape.rows()];
    fixedSum = new double[shape.rows()];
    long total = 0;
    for (int row = 0; row < trials.length; row++) {
      trials[row] = shape.trials()[row];
      centred[row] = (float) (shape.successes()[row] - shape.trials()[row] / 2.0);
      total += shape.trials()[row];
    }
    drawsPerSweep = total * shape.chains();
    factors = new double[shape.blocks().size()][];
    for (int block = 0; block < factors.length; block++) {
      int width = shape.blocks().get(block).width();
      factors[block] = new double[width * width];
    }
    states = new double[shape.chains()][shape.effects()];
    sweepers = new Sweeper[workers.count()];
    countSweepers = new CountSweeper[workers.count()];
    augmented = shape.isAugmented();
    law = shape.law();
  }

  static MixedChains create(Shape shape, Workers workers, KernelChooser choice) {
    return new CpuMixedChains(shape, workers, choice);
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public void setModel(double[] beta, double[][] blockFactors, Shifts newShifts) {
    System.arraycopy(shape.offset(), 0, fixedSum, 0, fixedSum.length);
    for (int j = 0; j < shape.columns().length; j++) {
      if (beta[j] != 0) {
        addMultiple(beta[j], shape.columns()[j], fixedSum);
      }
    }
    for (int row = 0; row < fixed.length; row++) {
      fixed[row] = (float) fixedSum[row];
    }
    copy(blockFactors, factors);
    shifts =
        new Shifts(
            newShifts.start().clone(), newShifts.effect().clone(), newShifts.weight().clone());
  }

  @Override
  public void setLaw(RowLaw newLaw) {
    law = newLaw;
  }

  @Override
  public void setStates(double[][] newStates) {
    copy(newStates, states);
  }

  @Override
  public void getStates(double[][] out) {
    copy(states, out);
  }

  @Override
  public void sweep(int sweeps, long stream) {
    RowKernels kernels = kernelsFor(sweeps);
    workers.forEach(
        states.length, (chain, worker) -> run(worker, kernels, chain, sweeps, stream, null));
  }

  @Override
  public void accumulate(int sweeps, long stream, Sums[] groups) {
    RowKernels kernels = kernelsFor(sweeps);
    int size = states.length / groups.length;
    workers.forEach(
        groups.length,
        (group, worker) -> {
          Sums sums = groups[group];
          Arrays.fill(sums.residuals(), 0);
          Arrays.fill(sums.variances(), 0);
          Arrays.fill(sums.effects(), 0);
          Arrays.fill(sums.squares(), 0);
          Arrays.fill(sums.scores(), 0);
          Arrays.fill(sums.dispersions(), 0);
          for (int chain = group * size; chain < (group + 1) * size; chain++) {
            run(worker, kernels, chain, sweeps, stream, sums);
          }
        });
  }

  @Override
  public void crossProducts(int[] columns, double[][] vectors, double[][] products) {
    boolean large = (long) shape.rows() * shape.columns().length >= ENTRIES_FOR_VECTORS;
    CrossProducts.multiply(kernels(large), workers, shape.columns(), columns, vectors, products);
  }

  @Override
  public void drawPolyaGamma(int[] counts, float[] z, long stream, float[] draws) {
    if (!PolyaGammaSampler.allOnes(counts)) {
      sweeper(0).sampler.draw(kernels(true), counts, z, stream, draws);
      return;
    }
    workers.forEach(
        (z.length + PIECE - 1) / PIECE,
        (piece, worker) -> {
          int to = Math.min(z.length, (piece + 1) * PIECE);
          sweeper(worker)
              .sampler
              .draw(kernels(true), z, piece * PIECE, to, Streams.child(stream, piece), draws);
        });
  }

  @Override
  public void drawGaussian(long stream, float[] draws) {
    workers.forEach(
        (draws.length + PIECE - 1) / PIECE,
        (piece, worker) -> {
          Deviates random = sweeper(worker).random;
          random.restart(Streams.child(stream, piece));
          int to = Math.min(draws.length, (piece + 1) * PIECE);
          for (int at = piece * PIECE; at < to; at++) {
            draws[at] = (float) random.gaussian();
          }
        });
  }

  @Override
  public void close() {}

  private RowKernels kernelsFor(int sweeps) {
    return kernels(augmented && DRAWN.addAndGet(drawsPerSweep * sweeps) > DRAWS_BEFORE_VECTORS);
  }

  private RowKernels kernels(boolean worthCompiling) {
    return choice.rows(worthCompiling);
  }

  private void run(
      int worker, RowKernels kernels, int chain, int sweeps, long stream, @Nullable Sums sums) {
    if (augmented) {
      sweeper(worker).run(kernels, chain, sweeps, stream, sums);
      return;
    }
    CountSweeper sweeper = countSweepers[worker];
    if (sweeper == null) {
      sweeper = new CountSweeper();
      countSweepers[worker] = sweeper;
    }
    sweeper.run(chain, sweeps, stream, sums);
  }

  private void shift(double[] state, Deviates random) {
    int[] start = shifts.start();
    int[] effect = shifts.effect();
    double[] weight = shifts.weight();
    for (int shift = 0; shift < shifts.count(); shift++) {
      double distance = random.gaussian();
      for (int at = start[shift]; at < start[shift + 1]; at++) {
        distance -= weight[at] * state[effect[at]];
      }
      for (int at = start[shift]; at < start[shift + 1]; at++) {
        state[effect[at]] += distance * weight[at];
      }
    }
  }

  private Sweeper sweeper(int worker) {
    Sweeper sweeper = sweepers[worker];
    if (sweeper == null) {
      sweeper = new Sweeper();
      sweepers[worker] = sweeper;
    }
    return sweeper;
  }

  private static void addMultiple(double multiple, double[] column, double[] sum) {
    for (int row = 0; row < sum.length; row++) {
      sum[row] += multiple * column[row];
    }
  }

  private static void copy(double[][] from, double[][] to) {
    for (int at = 0; at < to.length; at++) {
      System.arraycopy(from[at], 0, to[at], 0, to[at].length);
    }
  }

  private static void drain(float[] partial, double[] sums) {
    for (int row = 0; row < sums.length; row++) {
      sums[row] += partial[row];
    }
    Arrays.fill(partial, 0);
  }

  /** One thread's working space for Metropolis-Hastings sweeps. */
  private final class CountSweeper {
    private final Deviates random = new Deviates(0);
    private final CountRows rows = new CountRows(shape);
    private final CountRows trial = new CountRows(shape);
    private final NewtonBlock[] blocks = new NewtonBlock[factors.length];

    CountSweeper() {
      for (int at = 0, effects = 0;
          at < blocks.length;
          effects += shape.blocks().get(at++).effects()) {
        blocks[at] = new NewtonBlock(shape.blocks().get(at), effects);
      }
    }

    void run(int chain, int sweeps, long stream, @Nullable Sums sums) {
      double[] state = states[chain];
      random.restart(Streams.child(stream, chain));
      rows.law = law;
      trial.law = law;
      System.arraycopy(fixedSum, 0, rows.predictor, 0, fixedSum.length);
      for (int block = 0; block < blocks.length; block++) {
        blocks[block].addTo(rows.predictor, factors[block], state);
      }
      rows.evaluate();
      for (int done = 0; done < Math.max(1, sweeps); done++) {
        if (sweeps > 0) {
          for (int block = 0; block < blocks.length; block++) {
            blocks[block].update(factors[block], state, rows, trial, random);
          }
          shift(state, random);
        }
        if (sums != null) {
          count(state, sums);
        }
      }
    }

    private void count(double[] state, Sums sums) {
      rows.count(sums);
      for (int at = 0, products = 0; at < blocks.length; at++) {
        blocks[at].count(rows, state, products, sums);
        products += shape.blocks().get(at).effects() * shape.blocks().get(at).width();
      }
    }
  }

  /** The same for Polya-Gamma sweeps. */
  private final class Sweeper {
    final PolyaGammaSampler sampler = new PolyaGammaSampler();
    final Deviates random = new Deviates(0);
    private final float[] predictor = new float[fixed.length];
    private final float[] omega = new float[fixed.length];
    private final float[] residuals = new float[fixed.length];
    private final float[] residualSums = new float[fixed.length];
    private final float[] varianceSums = new float[fixed.length];
    private final EffectBlock[] blocks = new EffectBlock[factors.length];

    Sweeper() {
      int effects = 0;
      int products = 0;
      for (int at = 0; at < blocks.length; at++) {
        Block block = shape.blocks().get(at);
        blocks[at] = new EffectBlock(block, effects, products);
        effects += block.effects();
        products += block.effects() * block.width();
      }
    }

    void run(RowKernels kernels, int chain, int sweeps, long stream, @Nullable Sums sums) {
      double[] state = states[chain];
      random.restart(Streams.child(stream, chain));
      int samples = Math.max(1, sweeps);
      for (int done = 0; done < samples; done += SWEEPS_IN_FLOATS) {
        System.arraycopy(fixed, 0, predictor, 0, fixed.length);
        for (int block = 0; block < blocks.length; block++) {
          blocks[block].addTo(predictor, factors[block], state);
        }
        for (int left = Math.min(SWEEPS_IN_FLOATS, samples - done); left > 0; left--) {
          if (sweeps > 0 && blocks.length > 0) {
            sweepOnce(kernels, state);
          }
          if (sums != null) {
            count(kernels, state, sums);
          }
        }
        if (sums != null) {
          drain(residualSums, sums.residuals());
          drain(varianceSums, sums.variances());
        }
      }
    }

    private void sweepOnce(RowKernels kernels, double[] state) {
      if (binary) {
        sampler.draw(kernels, predictor, 0, predictor.length, random.bits(), omega);
      } else {
        sampler.draw(kernels, shape.trials(), predictor, random.bits(), omega);
      }
      for (int block = 0; block < blocks.length; block++) {
        blocks[block].draw(factors[block], centred, omega, predictor, state, random);
      }
      shift(state, random);
    }

    private void count(RowKernels kernels, double[] state, Sums sums) {
      for (int from = 0; from < predictor.length; from += PolyaGammaSampler.CHUNK) {
        int to = Math.min(predictor.length, from + PolyaGammaSampler.CHUNK);
        kernels.residuals(
            predictor, centred, trials, from, to, residuals, residualSums, varianceSums);
      }
      for (EffectBlock block : blocks) {
        block.count(residuals, state, sums);
      }
    }
  }
}
