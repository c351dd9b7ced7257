package org.mcprox.backend.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.CholeskyDecomposition_F64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.TestNetwork;

/** Sizes at which the launches change shape, which the contract tests are too small to reach. */
class CudaShapesTest extends OnAnyGpu {
  /** A race between threads shows as a difference between the stand-in's two orders. */
  @Test
  void networksDoNotDependOnTheOrderOfThreads() {
    for (Interaction kind :
        List.of(
            Interaction.ising(),
            Interaction.potts(3),
            Interaction.potts(256),
            TestNetwork.table(5))) {
      // Sites, mean degree, chains: staged and not, one tile a block and two, one slot and many.
      for (int[] size :
          new int[][] {{150, 3, 64}, {150, 5, 576}, {900, 3, 64}, {40, 39, 192}, {130, 129, 64}}) {
        TestNetwork network = TestNetwork.random(size[0], kind, size[1] / (size[0] - 1.0), 1, 1, 1);
        assertSameInAnyOrder(
            backend -> {
              try (NetworkChains chains = network.open(backend, size[2])) {
                double[] pairSums = new double[network.edges().size()];
                double[] stateSums = new double[network.fields().length];
                chains.accumulate(2, 5, network.edges(), 1, pairSums, stateSums);
                return new Object[] {pairSums, stateSums, TestNetwork.statesOf(chains)};
              }
            });
      }
    }
  }

  @Test
  void fullPottsChainsDoNotDependOnTheOrderOfThreads() {
    for (int[] size : new int[][] {{2, 2, 64}, {40, 9, 64}, {35, 21, 320}, {150, 32, 64}}) {
      DenseChains.Shape shape = new DenseChains.Shape(size[0], size[1], size[2]);
      float[] couplings = floats(shape.couplings());
      assertSameInAnyOrder(
          backend -> {
            try (DenseChains chains = backend.denseChains(shape)) {
              float[] states = floats(size[0] * size[1]);
              chains.setModel(couplings, states);
              float[] pairs = new float[couplings.length];
              chains.accumulate(1, 2, 3, pairs, states);
              return new Object[] {pairs, states};
            }
          });
    }
  }

  @Test
  void mixedChainsDoNotDependOnTheOrderOfThreads() {
    for (int[][] blocks : new int[][][] {{{7, 1}, {3, 8}}, {{2, 9}, {1, 40}}, {{1, 160}}}) {
      assertSameInAnyOrder(
          backend -> {
            try (MixedChains chains = mixed(backend, 90, 3, blocks)) {
              MixedChains.Sums[] sums = {MixedChains.Sums.of(chains.shape())};
              chains.accumulate(2, 1, sums);
              return new Object[] {sums[0].residuals(), sums[0].effects(), sums[0].scores()};
            }
          });
    }
  }

  /**
   * With one sweep from zero, the draw is a known function of the Polya-Gamma and Gaussian draws.
   * So every way to the Cholesky factor is held against EJML: a thread's, a block's, in shared
   * memory and not, and with Z' diag(omega) Z in several batches.
   */
  @ParameterizedTest
  @CsvSource({"1, 1, 3000", "3, 8, 500", "2, 9, 400", "1, 40, 100", "1, 160, 700"})
  void theGaussianDrawSolvesItsSystem(int levels, int width, int rows) {
    try (Backend backend = new CudaBackend(0, 1);
        MixedChains chains = mixed(backend, rows, 1, new int[][] {{levels, width}})) {
      MixedChains.Shape shape = chains.shape();
      float[] omega = new float[rows];
      chains.drawPolyaGamma(shape.trials(), new float[rows], 7, omega);
      float[] normals = new float[shape.effects()];
      chains.drawGaussian(7, normals);
      chains.sweep(1, 7);
      double[][] drawn = new double[1][shape.effects()];
      chains.getStates(drawn);
      for (int level = 0; level < levels; level++) {
        assertThat(Arrays.copyOfRange(drawn[0], level * width, (level + 1) * width))
            .containsExactly(exactDraw(shape, level, omega, normals), within(1e-3));
      }
    }
  }

  /** The record holds 255 sweeps at most, and a launch fewer on a large graph. */
  @Test
  void aLongRunIsTheSameHoweverItIsCutIntoLaunches() {
    for (TestNetwork network :
        List.of(
            TestNetwork.random(5, Interaction.ising(), 0.5, 1, 1, 1),
            TestNetwork.random(60, Interaction.potts(3), 1, 0.1, 1, 1))) {
      try (Backend backend = new CudaBackend(0, 1);
          NetworkChains swept = network.open(backend, 64);
          NetworkChains counted = network.open(backend, 64);
          NetworkChains scanned = network.open(backend, 64)) {
        swept.sweep(600, 3);
        assertThat(network.scan(scanned, 600, 3)).isEqualTo(network.run(counted, 600, 1, 3));
        assertThat(TestNetwork.statesOf(counted)).isEqualTo(TestNetwork.statesOf(swept));
      }
    }
  }

  @Test
  void anyThreadMayCallAndTheHostHasItsOwn() throws InterruptedException, ExecutionException {
    TestNetwork network = TestNetwork.random(5, Interaction.ising(), 0.5, 1, 1, 1);
    try (Backend backend = new CudaBackend(0, 3);
        NetworkChains here = network.open(backend, 64);
        NetworkChains there = network.open(backend, 64)) {
      FutureTask<double[]> elsewhere = new FutureTask<>(() -> network.run(there, 2, 1, 1));
      new Thread(elsewhere).start();
      assertThat(elsewhere.get()).isEqualTo(network.run(here, 2, 1, 1));
      CyclicBarrier allThree = new CyclicBarrier(3);
      backend
          .workers()
          .forEach(
              3,
              (piece, worker) ->
                  assertThat(catchThrowable(() -> allThree.await(1, TimeUnit.MINUTES))).isNull());
    }
  }

  @Test
  void aLaunchWithTheWrongArgumentsIsRefused() {
    try (Gpu gpu = new Gpu(0)) {
      Kernel kernel = gpu.kernel("doubles_to_floats");
      assertThatThrownBy(() -> kernel.run(1, DeviceArray.NONE, 0L, DeviceArray.NONE))
          .hasMessage("argument 1 of doubles_to_floats is u32, not u64");
      assertThatThrownBy(() -> kernel.run(1, DeviceArray.NONE, 0))
          .hasMessageContaining("takes 3 arguments");
    }
  }

  /** Chains with beta = 0 and F = I, on blocks given as levels and width. */
  static MixedChains mixed(Backend backend, int rows, int chains, int[][] sizes) {
    SplittableRandom random = new SplittableRandom(rows);
    List<MixedChains.Block> blocks = new ArrayList<>();
    double[][] factors = new double[sizes.length][];
    for (int[] size : sizes) {
      double[][] loadings = new double[size[1]][];
      Arrays.setAll(loadings, a -> random.doubles(rows, -0.5, 1).toArray());
      factors[blocks.size()] =
          IntStream.range(0, size[1] * size[1])
              .mapToDouble(at -> at % (size[1] + 1) == 0 ? 1 : 0)
              .toArray();
      blocks.add(new MixedChains.Block(random.ints(rows, 0, size[0]).toArray(), size[0], loadings));
    }
    MixedChains opened =
        backend.mixedChains(
            new MixedChains.Shape(
                new double[1][rows],
                new double[rows],
                random.ints(rows, 0, 2).toArray(),
                random.ints(rows, 1, 3).toArray(),
                blocks,
                chains));
    opened.setModel(new double[] {1}, factors, MixedChains.Shifts.NONE);
    return opened;
  }

  /** P^-1 h + R^-1 xi, where P = R'R. */
  private static double[] exactDraw(
      MixedChains.Shape shape, int level, float[] omega, float[] normals) {
    MixedChains.Block block = shape.blocks().get(0);
    int width = block.width();
    DMatrixRMaj precision = CommonOps_DDRM.identity(width);
    DMatrixRMaj pull = new DMatrixRMaj(width, 1);
    for (int row = 0; row < omega.length; row++) {
      for (int a = 0; a < width && block.level()[row] == level; a++) {
        pull.add(
            a, 0, block.loadings()[a][row] * (shape.successes()[row] - shape.trials()[row] / 2.0));
        for (int b = 0; b < width; b++) {
          precision.add(a, b, omega[row] * block.loadings()[a][row] * block.loadings()[b][row]);
        }
      }
    }
    CholeskyDecomposition_F64<DMatrixRMaj> cholesky = DecompositionFactory_DDRM.chol(width, true);
    assertThat(cholesky.decompose(precision.copy())).isTrue();
    DMatrixRMaj noise = new DMatrixRMaj(width, 1);
    Arrays.setAll(noise.data, a -> normals[level * width + a]);
    CommonOps_DDRM.multAdd(cholesky.getT(null), noise, pull);
    DMatrixRMaj draw = new DMatrixRMaj(width, 1);
    assertThat(CommonOps_DDRM.solve(precision, pull, draw)).isTrue();
    return draw.data;
  }

  private static float[] floats(int count) {
    float[] values = new float[count];
    for (int at = 0; at < count; at++) {
      values[at] = at * 7919L % 1009 / 1009f - 0.5f;
    }
    return values;
  }

  /** On a real GPU, this is two runs. */
  private static void assertSameInAnyOrder(Function<Backend, Object[]> job) {
    List<Integer> ordinals = StandIn.ordinals();
    try (Backend first = new CudaBackend(0, 1);
        Backend last = new CudaBackend(ordinals.get(ordinals.size() - 1), 1)) {
      assertThat(Arrays.deepEquals(job.apply(first), job.apply(last)))
          .as("the same in both orders")
          .isTrue();
    }
  }
}
