package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every backend's control variates against conditional distributions worked out the plain way. */
class NetworkResidualsContractTest {
  private static final int CHAINS = 256;
  private static final int GROUPS = 2;

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void residualsAreThoseOfTheStatesThatASweepLeaves(Backend backend) {
    for (Interaction kind :
        List.of(
            Interaction.ising(),
            Interaction.potts(2),
            TestNetwork.table(2),
            Interaction.potts(5),
            TestNetwork.table(3),
            TestNetwork.scores(21, 5))) {
      for (double density : new double[] {0.1, 0.9}) {
        TestNetwork network = TestNetwork.random(21, kind, density, 0.5, 1, 3);
        for (double clamped : new double[] {0, 0.4, 0.97}) {
          check(backend, network, clamped, false);
          check(backend, network, clamped, true);
        }
      }
    }
  }

  /**
   * With every neighbour clamped, the mean chance is known exactly. Rounding to the nearest 255th
   * would miss it by 1e-3; rounding at random misses by over 1e-4 less than once in a million.
   */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void roundedChancesHaveNoBias(Backend backend) {
    TestNetwork network = TestNetwork.random(12, Interaction.ising(), 1, 0.3, 1, 5);
    try (NetworkChains chains = network.open(backend, 64)) {
      boolean[] clamped = new boolean[12 * 64];
      Arrays.fill(clamped, 64, clamped.length, true);
      chains.setStates(new byte[clamped.length]);
      chains.clamp(clamped);
      NetworkChains.Sums sums = NetworkChains.Sums.of(Pairs.NONE, 24, 1);
      NetworkChains.Sums residuals = NetworkChains.Sums.of(Pairs.NONE, 24, 1);
      chains.accumulateControlled(3000, 1, 1, sums, residuals);
      assertThat((sums.stateSums()[1] - residuals.stateSums()[1]) / (64 * 3000))
          .isCloseTo(network.conditional(new int[12], 0)[1], within(1e-4));
    }
  }

  private static void check(
      Backend backend, TestNetwork network, double clampedShare, boolean weighted) {
    SplittableRandom random = new SplittableRandom(7);
    boolean[] clamped = new boolean[network.sites() * CHAINS];
    for (int cell = 0; cell < clamped.length; cell++) {
      clamped[cell] = random.nextDouble() < clampedShare;
    }
    double[] weights =
        IntStream.range(0, CHAINS).mapToDouble(chain -> weighted ? 0.5 * (chain % 4) : 1).toArray();
    // Some edges are left out, and some pairs are no edges.
    Pairs pairs = TestNetwork.pairs(network.sites(), network.interaction(), pair -> pair % 3 == 0);
    int cells = network.fields().length;
    NetworkChains.Sums sums = NetworkChains.Sums.of(pairs, cells, GROUPS);
    NetworkChains.Sums residuals = NetworkChains.Sums.of(pairs, cells, GROUPS);
    try (NetworkChains chains = network.open(backend, CHAINS)) {
      chains.clamp(clamped);
      if (weighted) {
        chains.weigh(weights);
      }
      chains.accumulateControlled(1, 9, GROUPS, sums, residuals);
      byte[] states = TestNetwork.statesOf(chains);
      double[] counted = new double[pairs.size() + cells];
      double[] expected = new double[counted.length];
      for (int chain = CHAINS / GROUPS; chain < CHAINS; chain++) {
        int[] row = network.row(states, chain);
        network.addStatistics(row, weights[chain], pairs, counted);
        for (int site = 0; site < row.length; site++) {
          double[] chances =
              clamped[site * CHAINS + chain] ? new double[0] : network.conditional(row, site);
          int[] changed = row.clone();
          for (int state = 0; state < chances.length; state++) {
            changed[site] = state;
            network.addStatistics(row, weights[chain] * chances[state], pairs, expected);
            network.addStatistics(changed, -weights[chain] * chances[state], pairs, expected);
          }
        }
      }
      assertThat(lastGroup(sums)).containsExactly(counted, within(1e-3));
      // Only two-state chains of equal weight are rounded, each by up to a 255th at each end.
      boolean rounded = network.states() == 2 && !weighted;
      assertThat(lastGroup(residuals)).containsExactly(expected, within(rounded ? 0.6 : 1e-3));
    }
  }

  private static double[] lastGroup(NetworkChains.Sums sums) {
    return Stream.of(sums.pairSums(), sums.stateSums())
        .flatMapToDouble(all -> Arrays.stream(all, all.length - all.length / GROUPS, all.length))
        .toArray();
  }
}
