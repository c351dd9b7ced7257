package org.mcprox.backend.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.TestNetwork;

/** The twin kernels against the draws and counts that define them, and against each other. */
class NetworkKernelsTest {
  @ParameterizedTest
  @EnumSource(names = {"SCALAR", "VECTOR"})
  void roundedKernelsGiveTheVeryDrawsThatDoublesDo(KernelChoice choice) {
    Set<SweepPlan.Way> ways = new HashSet<>();
    for (Interaction kind :
        List.of(
            Interaction.ising(),
            Interaction.potts(3),
            Interaction.potts(7),
            Interaction.potts(40),
            TestNetwork.table(4),
            TestNetwork.table(30))) {
      int states = kind.states();
      for (double[] size :
          new double[][] {{0, 3}, {0.01, 1}, {0.5, 12}, {4, 1}, {25, 40}, {1, 1e9}, {500, 1}}) {
        TestNetwork network = TestNetwork.random(48, kind, 0.7, size[0], size[1], states);
        NetworkModel model = new NetworkModel(48, kind);
        model.set(network.edges(), network.weights(), network.fields());
        SweepPlan plan = new SweepPlan(model);
        ways.addAll(Arrays.asList(plan.ways));
        assertSameDraws(plan, choice.lanes(states), 120 / states);
      }
    }
    assertThat(ways)
        .containsExactlyInAnyOrder(
            SweepPlan.Way.BINARY, SweepPlan.Way.SOFTMAX, SweepPlan.Way.LANE_BY_LANE);
  }

  @ParameterizedTest
  @EnumSource(names = {"SCALAR", "VECTOR"})
  void theLongestRunsOfFullWordsDoNotOverflow(KernelChoice choice) {
    long[] words = new long[4096];
    Arrays.fill(words, 0, 2048, -1L);
    long[] counts = new long[2 * TileKernels.PAIRS];
    choice.tiles(true).countBoth(words, 0, 0, TileKernels.MOST_BOTH, counts);
    choice.tiles(false).countDiffering(words, 0, 2048, TileKernels.MOST_DIFFERING, counts);
    assertThat(Arrays.copyOf(counts, TileKernels.PAIRS))
        .containsOnly(64L * (TileKernels.MOST_BOTH + TileKernels.MOST_DIFFERING));
  }

  @Test
  void wideScansOfManySamplesCountEveryPair() {
    int sites = 1037;
    int count = 64 * 130;
    TestNetwork network = TestNetwork.random(sites, Interaction.ising(), 0, 0, 0, 1);
    byte[] cells = network.randomStates(count, 2);
    BitSet[] ones = new BitSet[sites];
    Arrays.setAll(ones, site -> new BitSet());
    for (int cell = 0; cell < cells.length; cell++) {
      ones[cell / count].set(cell % count, cells[cell] == 1);
    }
    float[] expected = new float[Pairs.count(sites)];
    for (int high = 0; high < sites; high++) {
      for (int low = 0; low < high; low++) {
        BitSet both = (BitSet) ones[high].clone();
        both.and(ones[low]);
        expected[Pairs.index(low, high)] = both.cardinality();
      }
    }
    try (Backend backend = CpuBackend.scalar(2);
        NetworkChains chains = network.open(backend, count)) {
      chains.setStates(cells);
      float[] sums = new float[expected.length];
      chains.scan(0, 0, sums, new double[2 * sites]);
      assertThat(Arrays.mismatch(sums, expected)).isEqualTo(-1);
    }
  }

  @Test
  void resultsDependOnNeitherTheKernelsNorTheThreads() {
    try (Backend scalar = CpuBackend.scalar(1);
        Backend threaded = CpuBackend.scalar(5);
        Backend vector = CpuBackend.vector(3)) {
      assertThat(List.of(NetworkDigest.of(threaded), NetworkDigest.of(vector)))
          .containsOnly(NetworkDigest.of(scalar));
    }
  }

  /** Where the processor has no wider vectors, both forced widths are 128 bits. */
  @ParameterizedTest
  @CsvSource({
    "--add-modules=jdk.incubator.vector, 16, vector, (?s).*128-bit vector kernels.*",
    "--add-modules=jdk.incubator.vector, 32, vector, (?s).*(128|256)-bit vector kernels.*",
    "-Xshare:auto, 16, fastest, (?s).*--add-modules jdk.incubator.vector.*scalar kernels.*"
  })
  void narrowVectorsAndNoneGiveTheSameResults(
      String option, int bytes, String backend, String words) throws IOException {
    String output =
        inNewJvm(option, "-XX:MaxVectorSize=" + bytes, NetworkDigest.class.getName(), backend);
    try (Backend scalar = CpuBackend.scalar(1)) {
      assertThat(output).matches(words).contains("kernels " + NetworkDigest.of(scalar));
    }
  }

  /** In a JVM of its own: what JDK 17 compiles vector code to depends on all that ran before it. */
  @ParameterizedTest
  @CsvSource({"2, 1", "6, 1", "20, 0"})
  void warmCallsAllocateNothing(String states, String fieldBound) throws IOException {
    assertThat(
            inNewJvm(
                "--add-modules=jdk.incubator.vector",
                WarmAllocation.class.getName(),
                states,
                fieldBound))
        .contains("allocated 0 bytes");
  }

  private static String inNewJvm(String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(arguments));
    Process child = new ProcessBuilder(command).redirectErrorStream(true).start();
    return new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
  }

  private static void assertSameDraws(SweepPlan plan, LaneKernels kernels, int sweeps) {
    NetworkModel model = plan.model;
    long[] expected = new long[model.sites * model.planes];
    BlockSweeper sweeper = new BlockSweeper(plan);
    sweeper.load(expected);
    SplittableRandom random = new SplittableRandom(1);
    for (int sweep = 0; sweep < sweeps; sweep++) {
      long key = random.nextLong();
      long[] free = random.longs(model.sites).map(lanes -> key % 4 == 0 ? lanes : -1L).toArray();
      sweeper.sweep(kernels, free, model.sites, key);
      for (int site : model.order) {
        model.draw(
            expected,
            site,
            free[site],
            LaneUniforms.siteKey(key, site),
            new double[2 * model.states]);
      }
      assertThat(Arrays.copyOf(sweeper.block, expected.length)).isEqualTo(expected);
    }
  }
}
