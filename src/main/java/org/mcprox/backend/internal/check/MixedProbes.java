package org.mcprox.backend.internal.check;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.internal.Streams;

/** The probes of mixed models. */
final class MixedProbes {
  private static final int ROWS = 48;
  private static final int COLUMNS = 5;
  private static final int CHAINS = 8 * Probe.GROUP_COUNT;

  /** On both sides of each change of method, and where a float's exponential overflows. */
  private static final float[] TILTS = {0, 1, -2.8f, 3, 8, 30, -200, 1e6f};

  private MixedProbes() {}

  /** Two moments of PG(n, z) for each z, scaled by its mean, and four of the Gaussian. */
  static double[][] draws(Backend backend, SplittableRandom random, long stream) {
    int each = 1024;
    int[] trials = new int[each * TILTS.length];
    float[] z = new float[trials.length];
    for (int at = 0; at < z.length; at++) {
      trials[at] = at % 8 == 0 ? 3 : 1;
      z[at] = TILTS[at / each];
    }
    double[][] groups = new double[Probe.GROUP_COUNT][2 * TILTS.length + 4];
    float[] draws = new float[z.length];
    try (MixedChains chains = backend.mixedChains(shape(List.of(), random))) {
      for (int group = 0; group < groups.length; group++) {
        chains.drawPolyaGamma(trials, z, Streams.child(stream, group), draws);
        for (int at = 0; at < draws.length; at++) {
          double scaled = draws[at] * (4.0 + 2 * Math.abs(z[at])) / trials[at];
          groups[group][2 * (at / each)] += scaled;
          groups[group][2 * (at / each) + 1] += scaled * scaled;
        }
        chains.drawGaussian(Streams.child(stream, groups.length + group), draws);
        for (float draw : draws) {
          double power = 1;
          for (int moment = 0; moment < 4; moment++) {
            power *= draw;
            groups[group][2 * TILTS.length + moment] += power;
          }
        }
      }
    }
    return groups;
  }

  /** Twelve classes in four schools, with a shift for each school, and crossed slopes. */
  static double[][] nested(Backend backend, SplittableRandom random, long stream) {
    MixedChains.Block slopes =
        new MixedChains.Block(
            random.ints(ROWS, 0, 3).toArray(), 3, RandomModels.columns(2, ROWS, 1, random));
    int[] effect = new int[16];
    double[] weight = new double[16];
    for (int at = 0; at < effect.length; at++) {
      effect[at] = at % 4 == 0 ? at / 4 : 4 + at / 4 * 3 + at % 4 - 1;
      weight[at] = at % 4 == 0 ? 0.5 : -0.5;
    }
    return sums(
        backend,
        shape(
            List.of(RandomModels.intercepts(ROWS, 12), RandomModels.intercepts(ROWS, 4), slopes),
            random),
        new double[][] {{0.7}, {0.7}, {0.5, 0, 0.3, 0.4}},
        new MixedChains.Shifts(new int[] {0, 4, 8, 12, 16}, effect, weight),
        stream);
  }

  /** Negative binomial counts with crossed slopes. */
  static double[][] counts(Backend backend, SplittableRandom random, long stream) {
    MixedChains.Block slopes =
        new MixedChains.Block(
            random.ints(ROWS, 0, 3).toArray(), 3, RandomModels.columns(2, ROWS, 1, random));
    MixedChains.Shape like =
        RandomModels.mixed(
            ROWS,
            COLUMNS,
            1,
            List.of(RandomModels.intercepts(ROWS, 12), slopes),
            CHAINS / 4,
            random);
    return sums(
        backend,
        new MixedChains.Shape(
            like.columns(),
            like.offset(),
            random.ints(ROWS, 0, 9).toArray(),
            like.trials(),
            like.blocks(),
            like.chains(),
            new RowLaw(0.3, true)),
        new double[][] {{0.7}, {0.5, 0, 0.3, 0.4}},
        MixedChains.Shifts.NONE,
        stream);
  }

  static double[][] general(Backend backend, SplittableRandom random, long stream) {
    int width = 12;
    MixedChains.Block dense =
        new MixedChains.Block(new int[ROWS], 1, RandomModels.columns(width, ROWS, 1, random));
    double[][] factor = {RandomModels.signed(width * width, 0, 0.4, random)};
    return sums(backend, shape(List.of(dense), random), factor, MixedChains.Shifts.NONE, stream);
  }

  static double[][] products(Backend backend, SplittableRandom random) {
    try (MixedChains chains = backend.mixedChains(shape(List.of(), random))) {
      double[][] products = new double[3][3];
      chains.crossProducts(new int[] {0, 1, 4}, RandomModels.columns(3, ROWS, 1, random), products);
      chains.setModel(new double[] {0.5, 0, -1, 0.2, 0}, new double[0][], MixedChains.Shifts.NONE);
      MixedChains.Sums[] sums = RandomModels.sums(chains.shape(), 1);
      chains.accumulate(0, 0, sums);
      double[] residuals = Arrays.stream(sums[0].residuals()).map(sum -> sum / CHAINS).toArray();
      return new double[][] {Probe.join(Probe.join(products), residuals)};
    }
  }

  private static MixedChains.Shape shape(List<MixedChains.Block> blocks, SplittableRandom random) {
    return RandomModels.mixed(ROWS, COLUMNS, 3, blocks, CHAINS, random);
  }

  private static double[][] sums(
      Backend backend,
      MixedChains.Shape shape,
      double[][] factors,
      MixedChains.Shifts shifts,
      long stream) {
    MixedChains.Sums[] sums = RandomModels.sums(shape, Probe.GROUP_COUNT);
    try (MixedChains chains = backend.mixedChains(shape)) {
      chains.setModel(new double[] {0.5, 0, -0.7, 0.2, 0}, factors, shifts);
      chains.sweep(15, Streams.child(stream, 0));
      chains.accumulate(15, Streams.child(stream, 1), sums);
    }
    return Arrays.stream(sums)
        .map(own -> Probe.join(own.parts().toArray(double[][]::new)))
        .toArray(double[][]::new);
  }
}
