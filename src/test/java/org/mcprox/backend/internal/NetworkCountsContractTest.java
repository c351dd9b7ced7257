package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every backend's sums against direct counts of the states, at awkward sizes. */
class NetworkCountsContractTest {
  private static List<Interaction> kinds(int sites) {
    return List.of(
        Interaction.ising(),
        Interaction.potts(2),
        Interaction.potts(5),
        Interaction.potts(20),
        Interaction.potts(256),
        TestNetwork.table(2),
        TestNetwork.table(7),
        TestNetwork.scores(sites, 6));
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void scanWithNoSweepsCountsTheStatesThatWereSet(Backend backend) {
    for (int[] size : new int[][] {{1, 64}, {2, 192}, {37, 576}, {131, 64}}) {
      for (Interaction kind :
          kinds(size[0]).stream().filter(each -> size[0] < 100 || each.states() < 7).toList()) {
        TestNetwork network = TestNetwork.random(size[0], kind, 0.1, 1, 1, 1);
        int count = size[1];
        for (double[] weights : weightings(count)) {
          try (NetworkChains chains = network.open(backend, count)) {
            byte[] cells = network.randomStates(count, 4);
            chains.setStates(cells);
            if (weights[count - 1] != 1) {
              chains.weigh(weights);
            }
            assertClose(network.scan(chains, 0, 0), count(network, cells, weights, 0, count));
            assertThat(TestNetwork.statesOf(chains)).isEqualTo(cells);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void scanCountsTheStatesThatItsSweepLeaves(Backend backend) {
    for (Interaction kind : kinds(19)) {
      TestNetwork network = TestNetwork.random(19, kind, 0.08, 1, 1, 2);
      try (NetworkChains chains = network.open(backend, 192)) {
        byte[] before = TestNetwork.statesOf(chains);
        double[] sums = network.scan(chains, 1, 5);
        byte[] after = TestNetwork.statesOf(chains);
        assertThat(after).isNotEqualTo(before);
        assertClose(sums, count(network, after, weightings(192).get(0), 0, 192));
      }
    }
  }

  /**
   * By Hoeffding's bound over independent draws, the false-alarm rate is under 1e-7 a statistic.
   */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void scanDrawsSitesWithNoEdgeInEverySweep(Backend backend) {
    TestNetwork network = TestNetwork.random(6, Interaction.potts(3), 0, 0, 1, 3);
    double[] expected = network.expectations(TestNetwork.allPairs(6));
    try (NetworkChains chains = network.open(backend, 64)) {
      double[] sums = network.scan(chains, 301, 1);
      for (int at = 0; at < sums.length; at++) {
        assertThat(sums[at]).isEqualTo(Math.rint(sums[at]));
        assertThat(sums[at] / (64 * 301)).isCloseTo(expected[at], within(0.021));
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void eachGroupSumsItsOwnChainsInEverySweep(Backend backend) {
    int count = 384;
    for (Interaction kind : kinds(7)) {
      TestNetwork network = TestNetwork.random(7, kind, 0.4, 1, 1, 6);
      boolean[] clamped = new boolean[7 * count];
      Arrays.fill(clamped, true);
      for (double[] weights : weightings(count)) {
        try (NetworkChains chains = network.open(backend, count)) {
          byte[] cells = TestNetwork.statesOf(chains);
          chains.clamp(clamped);
          if (weights[count - 1] != 1) {
            chains.weigh(weights);
          }
          double[] repeated = Arrays.stream(weights).map(weight -> 11 * weight).toArray();
          assertClose(network.scan(chains, 11, 1), count(network, cells, repeated, 0, count));
          for (int groups : new int[] {1, 3, 6}) {
            double[] sums = network.run(chains, 11, groups, 1);
            int length = sums.length / groups;
            for (int group = 0; group < groups; group++) {
              assertClose(
                  Arrays.copyOfRange(sums, group * length, (group + 1) * length),
                  count(
                      network,
                      cells,
                      repeated,
                      group * count / groups,
                      (group + 1) * count / groups));
            }
          }
        }
      }
    }
  }

  /** No weights, equal weights with padding, and weights that all differ. */
  private static List<double[]> weightings(int count) {
    return List.of(
        IntStream.range(0, count).mapToDouble(chain -> 1).toArray(),
        IntStream.range(0, count).mapToDouble(chain -> chain < count - 13 ? 0.5 : 0).toArray(),
        new SplittableRandom(3).doubles(count, 0, 3).toArray());
  }

  private static double[] count(
      TestNetwork network, byte[] cells, double[] weights, int from, int to) {
    Pairs pairs = network.allPairs();
    double[] sums = new double[pairs.size() + network.fields().length];
    for (int chain = from; chain < to; chain++) {
      network.addStatistics(network.row(cells, chain), weights[chain], pairs, sums);
    }
    return sums;
  }

  /** To the rounding of floats; NaN fails. */
  private static void assertClose(double[] sums, double[] expected) {
    assertThat(
            IntStream.range(0, sums.length)
                .filter(
                    at ->
                        !(Math.abs(sums[at] - expected[at])
                            <= 1e-3 + 1e-5 * Math.abs(expected[at])))
                .limit(5)
                .mapToObj(at -> "sum " + at + " is " + sums[at] + ", not " + expected[at]))
        .isEmpty();
  }
}
