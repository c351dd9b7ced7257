package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.backend.internal.cpu.CpuBackend;

/**
 * Holds every backend's full Potts chains to exact distributions. Each statistical comparison
 * allows six standard errors, for a false alarm in under 1 run in 10,000 over the whole class.
 */
class DenseChainsContractTest {
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void pairFrequenciesMatchEnumeration(Backend backend) {
    for (int[] size : new int[][] {{2, 2}, {5, 3}, {3, 21}, {2, 32}}) {
      DenseChains.Shape shape = new DenseChains.Shape(size[0], size[1], 1024);
      float[] couplings = gaussians(shape.couplings(), 0.6, 1);
      float[] fields = gaussians(size[0] * size[1], 0.5, 2);
      int[] all = IntStream.range(0, size[0]).toArray();
      assertMatchesEnumeration(backend, shape, couplings, fields, all, 6);
    }
  }

  /** The other sites are frozen by huge fields, so their couplings act as known fields. */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void everyNeighbourOfALongChainCounts(Backend backend) {
    DenseChains.Shape shape = new DenseChains.Shape(70, 5, 192);
    float[] couplings = gaussians(shape.couplings(), 0.15, 3);
    float[] fields = new float[70 * 5];
    int[] free = {0, 32, 69};
    for (int site = 0; site < 70; site++) {
      fields[site * 5 + site % 5] = Arrays.binarySearch(free, site) < 0 ? 1e4f : 0;
    }
    assertMatchesEnumeration(backend, shape, couplings, fields, free, 5);
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void hugeCouplingsOfOneSignDoNotOverflow(Backend backend) {
    DenseChains.Shape shape = new DenseChains.Shape(70, 3, 64);
    for (float size : new float[] {4, 1e4f}) {
      float[] couplings = new float[shape.couplings()];
      for (int at = 0; at < couplings.length; at++) {
        couplings[at] = at % 9 == 4 ? size : -size;
      }
      byte[] states = new byte[70 * 64];
      Arrays.fill(states, 64, states.length, (byte) 1);
      try (DenseChains chains = backend.denseChains(shape)) {
        chains.setModel(couplings, new float[70 * 3]);
        chains.setStates(states);
        chains.sweep(1, 5);
        chains.getStates(states);
      }
      assertThat(states).containsOnly(1);
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void countsThePresentStatesExactly(Backend backend) {
    for (int[] size : new int[][] {{2, 2, 64}, {11, 21, 576}, {35, 4, 128}, {6, 32, 192}}) {
      int sites = size[0];
      int q = size[1];
      DenseChains.Shape shape = new DenseChains.Shape(sites, q, size[2]);
      byte[] states = randomStates(shape);
      float[] expectedPairs = new float[shape.couplings() + 3];
      float[] expectedStates = new float[sites * q];
      Arrays.fill(expectedPairs, shape.couplings(), expectedPairs.length, -7);
      for (int at = 0; at < states.length; at++) {
        int high = at / shape.chains();
        expectedStates[high * q + states[at]]++;
        for (int low = 0; low < high; low++) {
          int a = states[at - (high - low) * shape.chains()];
          expectedPairs[(Pairs.index(low, high) * q + a) * q + states[at]]++;
        }
      }
      float[] pairs = new float[expectedPairs.length];
      float[] singles = new float[expectedStates.length];
      Arrays.fill(pairs, -7);
      Arrays.fill(singles, -7);
      try (DenseChains chains = backend.denseChains(shape)) {
        chains.setModel(new float[pairs.length], new float[singles.length]);
        chains.setStates(states);
        chains.accumulate(1, 0, 1, pairs, singles);
      }
      assertThat(pairs).isEqualTo(expectedPairs);
      assertThat(singles).isEqualTo(expectedStates);
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void statesAndAStreamAreAWholeCheckpoint(Backend backend) {
    DenseChains.Shape shape = new DenseChains.Shape(9, 21, 128);
    byte[] saved = randomStates(shape);
    byte[] straight = new byte[saved.length];
    try (DenseChains chains = withModel(backend, shape)) {
      chains.sweep(3, 1);
      chains.getStates(saved);
      chains.sweep(2, 2);
      chains.getStates(straight);
    }
    assertThat(swept(backend, shape, saved, 2)).isEqualTo(straight);
    assertThat(swept(backend, shape, saved, 3)).isNotEqualTo(straight);
  }

  @Test
  void processorKernelsAgreeToTheBitWhateverTheThreads() {
    for (int[] size : new int[][] {{33, 21, 1088}, {7, 2, 64}, {65, 17, 192}, {4, 32, 320}}) {
      DenseChains.Shape shape = new DenseChains.Shape(size[0], size[1], size[2]);
      byte[] start = randomStates(shape);
      try (Backend scalar = CpuBackend.scalar(1);
          Backend vector = CpuBackend.vector(3)) {
        assertThat(swept(vector, shape, start, 4)).isEqualTo(swept(scalar, shape, start, 4));
      }
    }
  }

  private static byte[] swept(Backend backend, DenseChains.Shape shape, byte[] start, long stream) {
    byte[] end = new byte[start.length];
    try (DenseChains chains = withModel(backend, shape)) {
      chains.setStates(start);
      chains.sweep(2, stream);
      chains.getStates(end);
    }
    return end;
  }

  private static DenseChains withModel(Backend backend, DenseChains.Shape shape) {
    DenseChains chains = backend.denseChains(shape);
    chains.setModel(
        gaussians(shape.couplings(), 0.3, 7), gaussians(shape.sites() * shape.states(), 1, 8));
    return chains;
  }

  /** Sites that are not free are taken to sit at their number modulo the number of states. */
  private static void assertMatchesEnumeration(
      Backend backend,
      DenseChains.Shape shape,
      float[] couplings,
      float[] fields,
      int[] free,
      int rounds) {
    int q = shape.states();
    double[] exact = new double[couplings.length];
    double total = 0;
    int[] x = IntStream.range(0, shape.sites()).map(site -> site % q).toArray();
    for (int code = 0; code < Math.pow(q, free.length); code++) {
      double logWeight = 0;
      int rest = code;
      for (int site : free) {
        x[site] = rest % q;
        rest /= q;
        logWeight += fields[site * q + x[site]];
      }
      int[] cells = cells(x, q);
      double weight =
          Math.exp(logWeight + Arrays.stream(cells).mapToDouble(at -> couplings[at]).sum());
      total += weight;
      Arrays.stream(cells).forEach(at -> exact[at] += weight);
    }
    float[] pairs = new float[couplings.length];
    float[] singles = new float[fields.length];
    try (DenseChains chains = backend.denseChains(shape)) {
      chains.setModel(couplings, fields);
      chains.sweep(8, 11);
      chains.accumulate(rounds, 5, 12, pairs, singles);
    }
    double draws = (double) rounds * shape.chains();
    for (int at = 0; at < pairs.length; at++) {
      double p = Math.min(1, exact[at] / total);
      // The added 3 covers the Poisson tail of cells that expect less than a few counts.
      assertThat((double) pairs[at])
          .as("%s, cell %d", shape, at)
          .isCloseTo(draws * p, within(6 * Math.sqrt(draws * p * (1 - p)) + (p > 0 ? 3 : 0)));
    }
    assertThat(IntStream.range(0, singles.length).mapToDouble(at -> singles[at]).sum())
        .isEqualTo(draws * shape.sites());
  }

  private static int[] cells(int[] x, int q) {
    int[] cells = new int[Pairs.count(x.length)];
    for (int high = 1; high < x.length; high++) {
      for (int low = 0; low < high; low++) {
        cells[Pairs.index(low, high)] = (Pairs.index(low, high) * q + x[low]) * q + x[high];
      }
    }
    return cells;
  }

  private static byte[] randomStates(DenseChains.Shape shape) {
    SplittableRandom random = new SplittableRandom(9);
    byte[] states = new byte[shape.sites() * shape.chains()];
    for (int at = 0; at < states.length; at++) {
      states[at] = (byte) random.nextInt(shape.states());
    }
    return states;
  }

  private static float[] gaussians(int count, double sd, long seed) {
    Random random = new Random(seed);
    float[] values = new float[count];
    for (int at = 0; at < count; at++) {
      values[at] = (float) (sd * random.nextGaussian());
    }
    return values;
  }
}
