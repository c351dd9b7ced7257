package org.mcprox.backend.internal.check;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.Pairs;

/** Seeded models with no pattern to them. */
final class RandomModels {
  private RandomModels() {}

  /** Each pair is an edge with the same chance, which gives this mean degree. */
  static Pairs graph(Interaction kind, int sites, double degree, SplittableRandom random) {
    int ends = kind.ends(sites);
    return Pairs.at(
        IntStream.range(0, ends)
            .flatMap(
                high ->
                    IntStream.range(0, kind.firstEnd(kind.site(high)))
                        .map(low -> Pairs.index(low, high)))
            .filter(pair -> random.nextDouble() * (sites - 1) < degree)
            .toArray());
  }

  /** Values of either sign, whose sizes are uniform between the bounds. */
  static double[] signed(int count, double least, double most, SplittableRandom random) {
    double[] values = new double[count];
    for (int at = 0; at < count; at++) {
      values[at] = (least + (most - least) * random.nextDouble()) * (random.nextBoolean() ? 1 : -1);
    }
    return values;
  }

  static float[] floats(int count, double most, SplittableRandom random) {
    float[] values = new float[count];
    for (int at = 0; at < count; at++) {
      values[at] = (float) random.nextDouble(-most, most);
    }
    return values;
  }

  static byte[] states(int cells, int states, SplittableRandom random) {
    byte[] values = new byte[cells];
    for (int at = 0; at < cells; at++) {
      values[at] = (byte) random.nextInt(states);
    }
    return values;
  }

  static double[][] columns(int count, int rows, double most, SplittableRandom random) {
    double[][] columns = new double[count][];
    Arrays.setAll(columns, column -> signed(rows, 0, most, random));
    return columns;
  }

  /** A random intercept for each run of so many rows. */
  static MixedChains.Block intercepts(int rows, int each) {
    double[] ones = new double[rows];
    Arrays.fill(ones, 1);
    return new MixedChains.Block(
        IntStream.range(0, rows).map(row -> row / each).toArray(),
        (rows + each - 1) / each,
        new double[][] {ones});
  }

  /** Responses out of up to so many trials, on random columns. */
  static MixedChains.Shape mixed(
      int rows,
      int columns,
      int mostTrials,
      List<MixedChains.Block> blocks,
      int chains,
      SplittableRandom random) {
    int[] trials = random.ints(rows, 1, mostTrials + 1).toArray();
    int[] successes = Arrays.stream(trials).map(count -> random.nextInt(count + 1)).toArray();
    return new MixedChains.Shape(
        columns(columns, rows, 1, random),
        signed(rows, 0, 0.5, random),
        successes,
        trials,
        blocks,
        chains);
  }

  static void fill(DenseChains chains, double mostCoupling, SplittableRandom random) {
    DenseChains.Shape shape = chains.shape();
    chains.setModel(
        floats(shape.couplings(), mostCoupling, random),
        floats(shape.sites() * shape.states(), 1, random));
    chains.setStates(states(shape.sites() * shape.chains(), shape.states(), random));
  }

  static MixedChains.Sums[] sums(MixedChains.Shape shape, int groups) {
    MixedChains.Sums[] sums = new MixedChains.Sums[groups];
    Arrays.setAll(sums, group -> MixedChains.Sums.of(shape));
    return sums;
  }
}
