package org.mcprox.backend.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Clusters;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.TestNetwork;
import org.mcprox.network.internal.sampling.ModelChains;

/** What the stand-in sees of the backend's plans: memory, blocks and races. */
class CudaPlansTest extends OnAnyGpu {
  private static final int RTX_4090 = 2;

  @BeforeEach
  void needTheStandIn() {
    StandIn.assumeLoaded();
    StandIn.takePeakMemory();
  }

  @AfterEach
  void presentTheSmallCard() {
    if (StandIn.ordinals().size() == 2) {
      StandIn.setCard(0);
    }
  }

  static Stream<Named<Consumer<Backend>>> jobs() {
    return Stream.of(
        Named.of("Ising", backend -> network(backend, 300, Interaction.ising(), 1024)),
        Named.of("Potts", backend -> network(backend, 30, Interaction.potts(5), 2048)),
        Named.of("protein", backend -> dense(backend, 20, 256)),
        Named.of("crossed", backend -> mixed(backend, 3000, 32, new int[][] {{300, 1}, {20, 2}})),
        Named.of("dense Z", backend -> mixed(backend, 200, 16, new int[][] {{1, 160}})));
  }

  @ParameterizedTest
  @MethodSource("jobs")
  void thePlannedMemoryIsAtMostATenthAboveThePeak(Consumer<Backend> job) {
    try (CudaBackend backend = new CudaBackend(0, 1)) {
      job.accept(backend);
      long peak = StandIn.takePeakMemory();
      assertThat(backend.plannedBytes()).isBetween(peak, peak + peak / 10);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 40", "2, 128", "3, 132"})
  void largeFitsGiveEveryMultiprocessorABlock(int card, int multiprocessors) {
    StandIn.setCard(card);
    try (CudaBackend backend = new CudaBackend(0, 1)) {
      assertThat(backend.info().multiprocessors()).isEqualTo(multiprocessors);
      // The blocks follow from the chains, so a few sites stand for the 10,000 that they were
      // counted for.
      int chains = ModelChains.countFor(backend, 10_000, 1024);
      List<Runnable> jobs =
          List.of(
              () ->
                  sweep(backend, TestNetwork.random(12, Interaction.ising(), 0.2, 1, 1, 1), chains),
              () -> sweep(backend, TestNetwork.random(4, Interaction.potts(3), 1, 1, 1, 1), chains),
              () -> dense(backend, 2, backend.chainsToFill(1024, 2000)),
              () ->
                  mixed(
                      backend,
                      2000,
                      MixedChains.countFor(backend, 2000, 100),
                      new int[][] {{100, 1}}));
      for (Runnable job : jobs) {
        StandIn.takeFewestSweepingBlocks();
        job.run();
        assertThat(StandIn.takeFewestSweepingBlocks()).isGreaterThanOrEqualTo(multiprocessors);
      }
    }
  }

  @Test
  void aCardWithManyMultiprocessorsRunsManyChains() {
    StandIn.setCard(RTX_4090);
    try (CudaBackend backend = new CudaBackend(0, 1)) {
      assertThat(backend.chainsToFill(1024, 53)).isEqualTo(65_536);
      assertThat(backend.info().memory()).isEqualTo(24L << 30);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void twoNeighboursOfOneColourAreARace(int ordinal) {
    TestNetwork network = TestNetwork.random(2, Interaction.ising(), 1, 1, 1, 1);
    Colouring sound = Colouring.of(2, network.edges());
    try (Backend backend = new CudaBackend(ordinal, 1);
        NetworkChains chains = network.open(backend, 64)) {
      ((CudaNetworkChains) chains)
          .sweeper()
          .setGraph(
              new Colouring(
                  sound.start(),
                  sound.neighbours(),
                  sound.edgeOf(),
                  sound.order(),
                  new int[] {0, 2},
                  sound.component()));
      network.applyTo(chains);
      assertThatThrownBy(() -> chains.sweep(1, 1))
          .isInstanceOf(DeviceException.class)
          .hasMessageContainingAll("binary_sweep", "LAUNCH_FAILED");
    }
    assertThat(StandIn.takeViolations()).isOne();
  }

  private static void sweep(Backend backend, TestNetwork network, int count) {
    try (NetworkChains chains = network.open(backend, count)) {
      chains.sweep(1, 1);
    }
  }

  private static void network(Backend backend, int sites, Interaction kind, int count) {
    TestNetwork network = TestNetwork.random(sites, kind, 4.0 / sites, 1, 1, 1);
    Pairs edges = network.edges();
    int cells = network.fields().length;
    try (NetworkChains chains = network.open(backend, count);
        NetworkChains rows = network.open(backend, 64)) {
      rows.clamp(new boolean[64 * sites]);
      rows.weigh(new double[64]);
      network.scan(rows, 1, 1);
      network.scan(chains, 3, 1);
      chains.accumulateControlled(
          2,
          1,
          16,
          NetworkChains.Sums.of(edges, cells, 16),
          NetworkChains.Sums.of(edges, cells, 16));
      chains.moveClusters(Clusters.of(kind, edges, network.weights(), network.fields()), true, 1);
      TestNetwork.statesOf(chains);
    }
  }

  private static void dense(Backend backend, int sites, int count) {
    try (DenseChains chains = backend.denseChains(new DenseChains.Shape(sites, 21, count))) {
      chains.accumulate(1, 1, 1, new float[chains.shape().couplings()], new float[sites * 21]);
      chains.getStates(new byte[sites * count]);
    }
  }

  private static void mixed(Backend backend, int rows, int count, int[][] blocks) {
    try (MixedChains chains = CudaShapesTest.mixed(backend, rows, count, blocks)) {
      MixedChains.Sums[] sums = new MixedChains.Sums[count];
      Arrays.setAll(sums, chain -> MixedChains.Sums.of(chains.shape()));
      chains.accumulate(1, 1, sums);
      chains.crossProducts(new int[] {0}, new double[40][rows], new double[40][1]);
    }
  }
}
