package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mcprox.backend.internal.NetworkLaws.FALSE_ALARM;
import static org.mcprox.backend.internal.NetworkLaws.GROUPS;
import static org.mcprox.backend.internal.NetworkLaws.assertMeans;
import static org.mcprox.backend.internal.NetworkLaws.assertRowsFollow;
import static org.mcprox.backend.internal.NetworkLaws.assertSumsMatchEnumeration;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What every backend's network chains must do. Each statistical comparison has a false-alarm rate
 * of at most 1e-7, and there are fewer than 5,000 for a backend: under 1 in 2,000 in all.
 */
class NetworkChainsContractTest {
  private static final Interaction ISING = Interaction.ising();

  private static List<Interaction> kinds(int sites) {
    return List.of(ISING, Interaction.potts(3), TestNetwork.table(3), TestNetwork.scores(sites, 4));
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void sweepsReachTheEnumeratedDistribution(Backend backend) {
    for (TestNetwork network :
        List.of(
            TestNetwork.random(6, ISING, 0.8, 1.5, 1, 1),
            TestNetwork.random(5, Interaction.potts(2), 0.8, 1, 1, 2),
            TestNetwork.random(4, Interaction.potts(3), 1, 1.5, 1, 3),
            TestNetwork.random(4, Interaction.potts(4), 1, 1.5, 0, 4),
            TestNetwork.random(5, TestNetwork.table(2), 0.8, 1, 1, 5),
            TestNetwork.random(4, TestNetwork.table(3), 1, 1, 1, 6),
            TestNetwork.random(4, TestNetwork.scores(4, 4), 1, 0.8, 1, 7))) {
      try (NetworkChains chains = network.open(backend, 4096)) {
        chains.sweep(15, 7);
        assertRowsFollow(network, chains, network.joint(row -> true));
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void sumsMatchEnumerationAsTheSupportChanges(Backend backend) {
    for (Interaction kind : kinds(6)) {
      try (NetworkChains chains =
          TestNetwork.random(6, kind, 0, 0, 0, 0).open(backend, 64 * GROUPS)) {
        // From no edge, through isolated sites and parts, to all edges and back; with and without
        // fields.
        double[] densities = {0, 0.2, 1, 0.2};
        for (int step = 0; step < densities.length; step++) {
          assertSumsMatchEnumeration(
              TestNetwork.random(6, kind, densities[step], 1, step == 3 ? 0 : 1, step), chains);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void otherEdgesOfTheSameNumberAreColouredAgain(Backend backend) {
    double[] fields = {0, -1, 0, -1, 0, -1, 0, -1};
    double[] weights = {2, 2};
    TestNetwork first = new TestNetwork(4, ISING, Pairs.at(new int[] {0, 5}), weights, fields);
    try (NetworkChains chains = first.open(backend, 64 * GROUPS)) {
      assertSumsMatchEnumeration(first, chains);
      assertSumsMatchEnumeration(
          new TestNetwork(4, ISING, Pairs.at(new int[] {1, 4}), weights, fields), chains);
      assertSumsMatchEnumeration(
          new TestNetwork(4, ISING, Pairs.at(new int[] {1, 4}), new double[] {-2, 1}, fields),
          chains);
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void thePapersPottsModelMatchesEnumeration(Backend backend) {
    TestNetwork network =
        new TestNetwork(
            4,
            Interaction.potts(20),
            Pairs.at(new int[] {0, 1, 2}),
            new double[] {3, -2, 1.5},
            new double[80]);
    try (NetworkChains chains = network.open(backend, 64 * GROUPS)) {
      assertSumsMatchEnumeration(network, chains);
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void hubsWithLargeWeightsFollowTheirConditionals(Backend backend) {
    for (Interaction kind :
        List.of(ISING, Interaction.potts(2), Interaction.potts(6), TestNetwork.table(3))) {
      for (double size : new double[] {0.3, 4, 30, 3000}) {
        assertHubFollowsItsConditional(backend, kind, 49, size, 0);
      }
      // Large weights of one sign, which the fields balance.
      assertHubFollowsItsConditional(backend, kind, 49, 0.1, 30);
      assertHubFollowsItsConditional(backend, kind, 3, 0.1, -30);
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void extremeParametersGiveCertainStates(Backend backend) {
    for (Interaction kind : List.of(ISING, Interaction.potts(2))) {
      for (double size : new double[] {30, 1e4, 1e30}) {
        // Site 0 is held at 1 by its field; it pulls site 1 to 1 and pushes site 2 to 0.
        TestNetwork network =
            new TestNetwork(
                3,
                kind,
                Pairs.at(new int[] {0, 1}),
                new double[] {size, -size},
                new double[] {0, 4 * size, 0, 0, 0, 0});
        try (NetworkChains chains = network.open(backend, 128)) {
          chains.sweep(3, 1);
          byte[] cells = TestNetwork.statesOf(chains);
          for (int chain = 0; chain < 128; chain++) {
            assertThat(network.row(cells, chain)).containsExactly(1, 1, 0);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void clampedCellsStayAndTheRestFollowTheirConditional(Backend backend) {
    int count = 4096;
    for (Interaction kind : kinds(5)) {
      TestNetwork network = TestNetwork.random(5, kind, 0.6, 1.5, 1, 11);
      byte[] cells = network.randomStates(count, 2);
      boolean[] clamped = new boolean[cells.length];
      Arrays.fill(cells, count, 2 * count, (byte) 1);
      Arrays.fill(clamped, count, 2 * count, true);
      try (NetworkChains chains = network.open(backend, count)) {
        chains.setStates(cells);
        chains.clamp(clamped);
        chains.sweep(12, 3);
        assertRowsFollow(network, chains, network.joint(row -> row[1] == 1));
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void scatteredFreeCellsGiveTheirWeightedExpectations(Backend backend) {
    int count = 64 * GROUPS;
    for (Interaction kind : kinds(5)) {
      Pairs pairs = TestNetwork.pairs(5, kind, pair -> true);
      // Every group holds the same 64 rows, each with at most one free cell; site 4 has no edge.
      TestNetwork network =
          new TestNetwork(
              5,
              kind,
              Pairs.at(kind.hasScores() ? new int[] {0, 1, 4, 10} : new int[] {0, 2, 3, 5}),
              new double[] {1, -1, 2, 0.5},
              TestNetwork.random(5, kind, 0, 0, 1, 1).fields());
      byte[] rows = network.randomStates(64, 5);
      byte[] cells = new byte[5 * count];
      boolean[] clamped = new boolean[cells.length];
      for (int cell = 0; cell < cells.length; cell++) {
        cells[cell] = rows[cell / count * 64 + cell % 64];
        clamped[cell] = cell % 64 % 9 != cell / count;
      }
      double[] weights =
          IntStream.range(0, count).mapToDouble(chain -> chain % 64 % 7 * 0.3).toArray();
      double[] expected = new double[pairs.size() + network.fields().length];
      for (int chain = 0; chain < 64; chain++) {
        int[] row = network.row(rows, chain);
        int site = chain % 9;
        double[] chances =
            site < 5
                ? Arrays.copyOf(network.conditional(row, site), kind.statesOf(site))
                : new double[] {1};
        for (int state = 0; state < chances.length; state++) {
          if (site < 5) {
            row[site] = state;
          }
          network.addStatistics(row, weights[chain] * chances[state] / 64, pairs, expected);
        }
      }
      try (NetworkChains chains = network.open(backend, count)) {
        chains.setStates(cells);
        chains.clamp(clamped);
        chains.weigh(weights);
        assertMeans(chains, pairs, expected);
        byte[] after = TestNetwork.statesOf(chains);
        assertThat(
                IntStream.range(0, cells.length)
                    .filter(cell -> clamped[cell] && after[cell] != cells[cell]))
            .isEmpty();
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void weightsScaleTheSumsOfFreeChains(Backend backend) {
    for (Interaction kind : kinds(5)) {
      TestNetwork network = TestNetwork.random(5, kind, 0.25, 1, 1, 3);
      Pairs pairs = network.allPairs();
      try (NetworkChains chains = network.open(backend, 64 * GROUPS)) {
        chains.weigh(
            IntStream.range(0, 64 * GROUPS).mapToDouble(chain -> chain % 4 * 2.0).toArray());
        chains.sweep(8, 1);
        assertMeans(
            chains,
            pairs,
            Arrays.stream(network.expectations(pairs)).map(mean -> 3 * mean).toArray());
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void sitesWithNoEdgeAreLeftWithFreshDraws(Backend backend) {
    for (Interaction kind : kinds(4)) {
      TestNetwork network =
          new TestNetwork(
              4,
              kind,
              Pairs.at(new int[] {1}),
              new double[] {1},
              TestNetwork.random(4, kind, 0, 0, 1, 2).fields());
      try (NetworkChains chains = network.open(backend, 4096)) {
        chains.setStates(new byte[4 * 4096]);
        chains.accumulate(8, 5, Pairs.NONE, 1, new double[0], new double[network.fields().length]);
        assertRowsFollow(network, chains, network.joint(row -> true));
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void resultsDependOnTheStreamAndStatesAlone(Backend backend) {
    for (Interaction kind : kinds(13)) {
      TestNetwork network = TestNetwork.random(13, kind, 0.2, 1, 1, 8);
      try (NetworkChains used = TestNetwork.random(13, kind, 0.6, 1, 0, 9).open(backend, 192);
          NetworkChains fresh = network.open(backend, 192)) {
        used.sweep(3, 1);
        network.applyTo(used);
        byte[] start = TestNetwork.statesOf(used);
        fresh.setStates(start);
        double[] sums = network.run(used, 2, 3, 42);
        assertThat(network.run(fresh, 2, 3, 42)).isEqualTo(sums);
        assertThat(TestNetwork.statesOf(fresh)).isEqualTo(TestNetwork.statesOf(used));
        fresh.setStates(start);
        assertThat(network.run(fresh, 2, 3, 43)).isNotEqualTo(sums);
      }
    }
  }

  /** The leaves, all clamped, are in pairs of one state whose large weights nearly cancel. */
  private static void assertHubFollowsItsConditional(
      Backend backend, Interaction kind, int sites, double size, double shift) {
    int count = 1024;
    int hub = sites - 1;
    SplittableRandom random = new SplittableRandom(sites + (long) size);
    int[] row = new int[sites];
    double[] weights = new double[hub];
    for (int leaf = 0; leaf < hub; leaf += 2) {
      row[leaf] = random.nextInt(kind.states());
      row[leaf + 1] = row[leaf];
      weights[leaf] = shift + size * random.nextDouble(0.5, 1);
      weights[leaf + 1] = 2 * shift - weights[leaf] + random.nextDouble(-0.3, 0.3);
    }
    double[] fields = new double[sites * kind.states()];
    for (int state = 0; state < kind.states(); state++) {
      double balance = 0;
      for (int leaf = 0; leaf < hub; leaf++) {
        balance -= shift * kind.between(row[leaf], state);
      }
      fields[hub * kind.states() + state] = balance + random.nextDouble() - 30;
    }
    Pairs edges = Pairs.at(IntStream.range(0, hub).map(leaf -> Pairs.index(leaf, hub)).toArray());
    TestNetwork network = new TestNetwork(sites, kind, edges, weights, fields);
    byte[] cells = new byte[sites * count];
    boolean[] clamped = new boolean[cells.length];
    for (int cell = 0; cell < hub * count; cell++) {
      cells[cell] = (byte) row[cell / count];
      clamped[cell] = true;
    }
    try (NetworkChains chains = network.open(backend, count)) {
      chains.setStates(cells);
      chains.clamp(clamped);
      double[] counts = new double[fields.length];
      chains.accumulate(2, 9, Pairs.NONE, 1, new double[0], counts);
      double[] chances = network.conditional(row, hub);
      for (int state = 0; state < chances.length; state++) {
        BinomialDistribution law = new BinomialDistribution(null, 2 * count, chances[state]);
        assertThat(counts[hub * chances.length + state])
            .as("%s hub, weights %s ± %s, state %d", kind.kind(), shift, size, state)
            .isBetween(
                (double) law.inverseCumulativeProbability(FALSE_ALARM / 2),
                (double) law.inverseCumulativeProbability(1 - FALSE_ALARM / 2));
      }
    }
  }

  /** Moves alone must keep the law that the sweeps reached, and must change something. */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void clusterMovesKeepTheDistribution(Backend backend) {
    for (Interaction kind : List.of(Interaction.ising(), Interaction.potts(3))) {
      for (boolean bonded : new boolean[] {false, true}) {
        TestNetwork network = TestNetwork.random(4, kind, bonded ? 1 : 0.4, 1, 1, 2);
        Clusters clusters = Clusters.of(kind, network.edges(), network.weights(), network.fields());
        try (NetworkChains chains = network.open(backend, 16_384)) {
          chains.sweep(12, 1);
          byte[] before = TestNetwork.statesOf(chains);
          for (int move = 0; move < 5; move++) {
            chains.moveClusters(clusters, bonded, 2 + move);
          }
          assertThat(TestNetwork.statesOf(chains)).isNotEqualTo(before);
          NetworkLaws.assertRowsFollow(network, chains, network.joint(row -> true));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void fewerStatesThanChainsAreSpreadEvenly(Backend backend) {
    TestNetwork network = TestNetwork.random(3, Interaction.potts(5), 1, 1, 1, 1);
    byte[] given = network.randomStates(128, 2);
    byte[] some = new byte[given.length];
    byte[] all = new byte[3 * given.length];
    try (NetworkChains sparse = network.open(backend, 384);
        DenseChains dense = backend.denseChains(new DenseChains.Shape(3, 5, 384))) {
      sparse.setStates(given);
      sparse.getStates(some);
      assertThat(some).isEqualTo(given);
      dense.setStates(given);
      dense.getStates(all);
      assertThat(TestNetwork.statesOf(sparse)).isEqualTo(all);
      for (int chain = 0; chain < 384; chain++) {
        assertThat(network.row(all, chain))
            .isEqualTo(network.row(given, chain / 192 * 64 + chain % 64));
      }
      dense.getStates(some);
      assertThat(some).isEqualTo(given);
    }
  }
}
