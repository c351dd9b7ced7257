package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/** Full Potts chains on the processor: threads share out chains to sweep, and sites to count. */
final class CpuDenseChains implements DenseChains {
  private static final int WARM_UP_SWEEPS = 3000;
  private static final AtomicBoolean WARM = new AtomicBoolean();

  private final Shape shape;
  private final Workers workers;
  private final DenseTables tables;
  private final DenseSweeper[] sweepers;
  private final DenseCounter[] counters;
  private final byte[] states;
  private final int[] margins;
  private final int run;

  private CpuDenseChains(Shape shape, Workers workers, DenseKernels kernels) {
    this.shape = shape;
    this.workers = workers;
    tables = new DenseTables(shape.sites(), shape.states(), kernels);
    states = new byte[shape.sites() * shape.chains()];
    margins = new int[shape.sites() * shape.states()];
    sweepers = new DenseSweeper[workers.count()];
    counters = new DenseCounter[workers.count()];
    Arrays.setAll(sweepers, worker -> new DenseSweeper(shape, tables, kernels));
    Arrays.setAll(counters, worker -> new DenseCounter(shape));
    int blocksEach = (shape.chains() / BLOCK + workers.count() - 1) / workers.count();
    run = Math.min(DenseSweeper.MOST_CHAINS, blocksEach * BLOCK);
  }

  static DenseChains create(Shape shape, Workers workers, boolean vectorized) {
    DenseKernels kernels = DenseKernels.of(vectorized);
    if (vectorized && !WARM.getAndSet(true)) {
      warmUp(kernels);
    }
    return new CpuDenseChains(shape, workers, kernels);
  }

  /**
   * Vector code is a thousand times slower until it is compiled, and that waits on a count of
   * calls. Tiny sweeps reach it soonest, and on one thread they leave a core to the compiler.
   */
  private static void warmUp(DenseKernels kernels) {
    try (Workers alone = new Workers(1)) {
      new CpuDenseChains(new Shape(6, 3, BLOCK), alone, kernels).sweep(WARM_UP_SWEEPS, 0);
    }
  }

  @Override
  public Shape shape() {
    return shape;
  }

  @Override
  public void setModel(float[] couplings, float[] fields) {
    tables.set(couplings, fields, workers);
  }

  @Override
  public void temper(float scale, float[] fields) {
    tables.temper(scale, fields);
  }

  @Override
  public void setStates(byte[] from) {
    spread(from, states);
  }

  @Override
  public void getStates(byte[] to) {
    spread(states, to);
  }

  @Override
  public void sweep(int sweeps, long stream) {
    if (sweeps == 0) {
      return;
    }
    workers.forEach(
        (shape.chains() + run - 1) / run,
        (index, worker) -> {
          int first = index * run;
          sweepers[worker].sweep(
              states, first, Math.min(run, shape.chains() - first), sweeps, stream);
        });
  }

  @Override
  public void accumulate(
      int rounds, int sweeps, long stream, float[] pairCounts, float[] stateCounts) {
    for (int round = 0; round < rounds; round++) {
      sweep(sweeps, Streams.child(stream, round));
      boolean first = round == 0;
      workers.forEach(
          shape.sites(), (site, worker) -> counters[worker].countStates(states, site, margins));
      workers.forEach(
          shape.sites(),
          (index, worker) ->
              counters[worker].countPairs(
                  states, shape.sites() - 1 - index, margins, first, pairCounts));
      for (int at = 0; at < margins.length; at++) {
        stateCounts[at] = (first ? 0 : stateCounts[at]) + margins[at];
      }
    }
  }

  @Override
  public void close() {}

  private void spread(byte[] from, byte[] to) {
    int sources = from.length / shape.sites() / BLOCK;
    int count = to.length / shape.sites() / BLOCK;
    for (int site = 0; site < shape.sites(); site++) {
      for (int block = 0; block < count; block++) {
        System.arraycopy(
            from,
            (site * sources + NetworkChains.source(block, count, sources)) * BLOCK,
            to,
            (site * count + block) * BLOCK,
            BLOCK);
      }
    }
  }
}
