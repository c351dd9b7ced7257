package org.mcprox.backend.internal.check;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;

/** A kernel at a stated size, for the rates of the device check and of the benchmarks. */
public enum Workload {
  DENSE_ISING("Dense Ising Gibbs, p = 100", "updates"),
  SPARSE_ISING("Sparse Ising Gibbs, p = 2000, degree 3", "updates"),
  PAPER_POTTS("The paper's Potts, p = 200, M = 20, with all pairs' sums", "updates"),
  WORKING_SET("The same, with the sums of its edges only", "updates"),
  PAIR_SCAN("All-pairs scan, Ising, p = 1000", "pair samples"),
  FULL_POTTS_53("Full Potts Gibbs, L = 53, q = 21", "updates"),
  FULL_POTTS_202("Full Potts Gibbs, L = 202, q = 21", "updates"),
  POLYA_GAMMA("PG(1, z), z ~ N(0, 9), to and from the host", "draws"),
  GAUSSIAN("Gaussian, to the host", "draws"),
  MIXED_SWEEP("Mixed sweeps with the score, N = 20000, 2000 by 50 crossed", "PG draws");

  private final String title;
  private final String unit;

  /**
   * Work that is ready to be repeated.
   *
   * @param step does the work once, on the stream that it is given, and returns when it has ended
   * @param count the updates or draws in a step
   */
  public record Job(LongConsumer step, long count, Runnable free) implements AutoCloseable {
    @Override
    public void close() {
      free.run();
    }
  }

  Workload(String title, String unit) {
    this.title = title;
    this.unit = unit;
  }

  public String title() {
    return title;
  }

  public String unit() {
    return unit;
  }

  public boolean isMixed() {
    return this == POLYA_GAMMA || this == GAUSSIAN || this == MIXED_SWEEP;
  }

  /** Sets the work up, with as many chains as the backend wants. */
  public Job open(Backend backend) {
    SplittableRandom random = new SplittableRandom(1);
    return switch (this) {
      case DENSE_ISING -> network(backend, 100, 99, Interaction.ising(), 0, 0.2, random);
      case SPARSE_ISING -> network(backend, 2000, 3, Interaction.ising(), 0.5, 1.5, random);
      case PAPER_POTTS, WORKING_SET ->
          network(backend, 200, 2, Interaction.potts(20), 1, 4, random);
      case PAIR_SCAN -> network(backend, 1000, 0, Interaction.ising(), 0, 0, random);
      case FULL_POTTS_53 -> dense(backend, 53, random);
      case FULL_POTTS_202 -> dense(backend, 202, random);
      case POLYA_GAMMA, GAUSSIAN, MIXED_SWEEP -> mixed(backend, random);
    };
  }

  /** Updates or draws a second, over this long, after as long again to warm up. */
  public double rate(Backend backend, Duration duration) {
    try (Job job = open(backend)) {
      double rate = 0;
      for (int pass = 0; pass < 2; pass++) {
        long start = System.nanoTime();
        long steps = 0;
        long elapsed;
        do {
          job.step().accept(Streams.child(pass, steps++));
          elapsed = System.nanoTime() - start;
        } while (elapsed < duration.toNanos());
        rate = 1e9 * steps * job.count() / elapsed;
      }
      return rate;
    }
  }

  private Job network(
      Backend backend,
      int sites,
      double degree,
      Interaction kind,
      double least,
      double most,
      SplittableRandom random) {
    int count = backend.chainsToFill(this == PAIR_SCAN ? 4096 : 1024, sites);
    int sweeps = 32;
    Pairs edges = RandomModels.graph(kind, sites, degree, random);
    NetworkChains chains = backend.networkChains(new NetworkChains.Shape(sites, kind, count));
    double[] stateSums = new double[sites * kind.states()];
    chains.setModel(edges, RandomModels.signed(edges.size(), least, most, random), stateSums);
    chains.setStates(RandomModels.states(sites * count, kind.states(), random));
    float[] allSums = new float[Pairs.count(sites)];
    double[] edgeSums = new double[edges.size()];
    LongConsumer step =
        switch (this) {
          case PAIR_SCAN -> stream -> chains.scan(0, stream, allSums, stateSums);
          case PAPER_POTTS -> stream -> chains.scan(sweeps, stream, allSums, stateSums);
          case WORKING_SET ->
              stream -> chains.accumulate(sweeps, stream, edges, 1, edgeSums, stateSums);
          default -> stream -> chains.sweep(sweeps, stream);
        };
    return new Job(
        step, (long) count * (this == PAIR_SCAN ? allSums.length : sites * sweeps), chains::close);
  }

  private static Job dense(Backend backend, int sites, SplittableRandom random) {
    int count = backend.chainsToFill(1024, sites);
    DenseChains chains = backend.denseChains(new DenseChains.Shape(sites, 21, count));
    RandomModels.fill(chains, 0.2, random);
    return new Job(stream -> chains.sweep(2, stream), 2L * sites * count, chains::close);
  }

  private Job mixed(Backend backend, SplittableRandom random) {
    int rows = 20_000;
    MixedChains.Block subjects = RandomModels.intercepts(rows, 10);
    MixedChains.Block items =
        new MixedChains.Block(random.ints(rows, 0, 50).toArray(), 50, subjects.loadings());
    int effects = subjects.levels() + items.levels();
    int count = MixedChains.countFor(backend, rows, effects);
    MixedChains.Shape shape =
        RandomModels.mixed(rows, 10, 1, List.of(subjects, items), count, random);
    MixedChains chains = backend.mixedChains(shape);
    double[] shift = new double[effects];
    Arrays.setAll(shift, effect -> (effect < subjects.levels() ? 1 : -1) / Math.sqrt(effects));
    chains.setModel(
        RandomModels.signed(10, 0, 1, random),
        new double[][] {{1}, {1}},
        new MixedChains.Shifts(
            new int[] {0, effects}, IntStream.range(0, effects).toArray(), shift));
    if (this == MIXED_SWEEP) {
      MixedChains.Sums[] sums = RandomModels.sums(shape, 16);
      return new Job(
          stream -> chains.accumulate(16, stream, sums), 16L * rows * count, chains::close);
    }
    float[] draws = new float[rows * count];
    if (this == GAUSSIAN) {
      return new Job(stream -> chains.drawGaussian(stream, draws), draws.length, chains::close);
    }
    int[] trials = new int[draws.length];
    Arrays.fill(trials, 1);
    float[] z = new float[draws.length];
    for (int at = 0; at < z.length; at++) {
      z[at] = (float) random.nextGaussian(0, 3);
    }
    return new Job(
        stream -> chains.drawPolyaGamma(trials, z, stream, draws), draws.length, chains::close);
  }
}
