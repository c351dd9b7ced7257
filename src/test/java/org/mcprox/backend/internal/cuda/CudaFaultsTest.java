package org.mcprox.backend.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceException;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.TestNetwork;
import org.mcprox.internal.Workers;

/** Faults injected into the stand-in: each must give a clear error and leak nothing. */
class CudaFaultsTest {
  private static final long MEMORY = 4L << 30;
  private static final NetworkChains.Shape SMALL =
      new NetworkChains.Shape(3, Interaction.ising(), 64);

  @BeforeAll
  static void needTheStandIn() {
    StandIn.assumeLoaded();
  }

  @AfterEach
  void nothingIsLeftOrMisused() {
    StandIn.failCall(-1);
    StandIn.failLaunch(-1);
    StandIn.setMemory(MEMORY);
    StandIn.assertClean();
  }

  @Test
  void everyCallOfAWholeJobCanFail() {
    assertThat(failEachInTurn(StandIn::failCall, "cuda:0 (mcprox stand-in")).isGreaterThan(200);
  }

  @Test
  void everyLaunchOfAWholeJobCanFail() {
    assertThat(failEachInTurn(StandIn::failLaunch, "cuda:0 (mcprox stand-in")).isGreaterThan(20);
  }

  @Test
  void aFailedLaunchNamesItsKernel() {
    try (Backend backend = new CudaBackend(0, 1);
        NetworkChains chains = backend.networkChains(SMALL)) {
      StandIn.failLaunch(0);
      assertThatThrownBy(() -> chains.sweep(1, 0))
          .isInstanceOf(DeviceException.class)
          .hasMessageContainingAll("binary_sweep", "CUDA_ERROR_LAUNCH_FAILED");
    }
  }

  @Test
  void whatCannotFitIsRefusedWithTheFigures() {
    StandIn.setMemory(64 << 20);
    try (Backend backend = new CudaBackend(0, 1)) {
      assertThatThrownBy(() -> backend.denseChains(new DenseChains.Shape(1000, 21, 64)))
          .isInstanceOf(DeviceException.class)
          .hasMessageContainingAll(
              "1000 sites", "need 1.8 GiB", "64.0 MiB free of 64.0 MiB", "--device cpu");
      assertThatThrownBy(
              () -> backend.networkChains(new NetworkChains.Shape(5000, Interaction.ising(), 64)))
          .hasMessageContainingAll("out of GPU memory", "64 chains of 5000 sites");
      try (NetworkChains chains =
          backend.networkChains(new NetworkChains.Shape(5000, Interaction.ising(), 64, false))) {
        assertThatThrownBy(
                () -> chains.scan(0, 0, new float[Pairs.count(5000)], new double[10_000]))
            .isInstanceOf(DeviceException.class)
            .hasMessageContainingAll("out of GPU memory", "95.3 MiB");
        chains.sweep(1, 0);
      }
    }
  }

  @Test
  void chainsAreSizedToTheDeviceAndItsMemory() {
    try (Backend backend = new CudaBackend(0, 1)) {
      assertThat(backend.chainsToFill(192, 10)).isEqualTo(1152);
      assertThat(backend.chainsToFill(4096, 10)).isEqualTo(4096);
      assertThat(backend.chainsToFill(64, 1 << 20)).isEqualTo(128);
    }
    StandIn.setMemory(1 << 20);
    try (Backend backend = new CudaBackend(0, 1)) {
      assertThat(backend.chainsToFill(64, 256)).isEqualTo(256);
    }
  }

  @Test
  void closingTheBackendFreesChainsThatAreStillOpen() {
    Backend backend = new CudaBackend(0, 1);
    NetworkChains chains = backend.networkChains(SMALL);
    assertThat(StandIn.liveObjects()).isGreaterThan(1);
    backend.close();
    assertThat(StandIn.liveObjects()).isZero();
    assertThatThrownBy(() -> chains.sweep(1, 0)).isInstanceOf(IllegalStateException.class);
    chains.close();
    backend.close();
  }

  @Test
  void aGpuThatIsNotThereNeverFallsBack() {
    assertThatThrownBy(() -> Backends.open(Device.cuda(2), 1, 1e15, note -> {}))
        .isInstanceOf(DeviceException.class)
        .hasMessage("there is no cuda:2: the last GPU here is cuda:1");
  }

  @Test
  void autoTakesAGpuOnlyForALargeJob() {
    try (Backend small = Backends.open(Device.AUTO, 1, 1e9, note -> {})) {
      assertThat(small.name()).isEqualTo("cpu");
      assertThat(StandIn.liveObjects()).isZero();
    }
    try (Backend large = Backends.open(Device.AUTO, 1, 1e12, note -> {})) {
      large.networkChains(SMALL).sweep(1, 0);
      assertThat(large.name()).isEqualTo("cuda:0");
    }
  }

  @Test
  void autoLeavesAGpuThatFailsItsCheck() {
    List<String> notes = new ArrayList<>();
    StandIn.failLaunch(1);
    try (Backend backend = Backends.open(Device.AUTO, 2, 1e12, notes::add)) {
      assertThat(backend.name()).isEqualTo("cpu");
      assertThat(StandIn.liveObjects()).isZero();
    }
    assertThat(notes).singleElement().asString().contains("using the CPU", "LAUNCH_FAILED");
  }

  @Test
  void autoLeavesAGpuThatIsTooSmallAndKeepsItsHostThreads() {
    List<String> notes = new ArrayList<>();
    StandIn.setMemory(96 << 20);
    try (Backend backend = Backends.open(Device.AUTO, 2, 1e12, notes::add)) {
      Workers workers = backend.workers();
      assertThat(backend.name()).isEqualTo("cuda:0");
      backend.denseChains(new DenseChains.Shape(300, 21, 64)).close();
      assertThat(backend.name()).isEqualTo("cpu");
      AtomicInteger sum = new AtomicInteger();
      workers.forEach(5, (piece, worker) -> sum.addAndGet(piece));
      assertThat(sum).hasValue(10);
    }
    assertThat(notes).singleElement().asString().contains("using the CPU", "out of GPU memory");
  }

  /** Fails the first, then the second, until the job gets through. Returns how many there were. */
  private static int failEachInTurn(LongUnaryOperator inject, String message) {
    for (int count = 0; ; count++) {
      inject.applyAsLong(count);
      Throwable thrown = catchThrowable(CudaFaultsTest::wholeJob);
      if (inject.applyAsLong(-1) >= 0) {
        assertThat(thrown).isNull();
        return count;
      }
      assertThat(thrown)
          .as("fault %d", count)
          .isInstanceOf(DeviceException.class)
          .hasMessageContaining(message);
      StandIn.assertClean();
    }
  }

  /** It closes only the backend, as a fit does when it fails. */
  private static void wholeJob() {
    try (Backend backend = new CudaBackend(0, 1)) {
      TestNetwork network = TestNetwork.random(4, Interaction.potts(3), 1, 1, 1, 1);
      NetworkChains sparse = network.open(backend, 64);
      network.run(sparse, 1, 1, 0);
      network.scan(sparse, 1, 0);
      DenseChains dense = backend.denseChains(new DenseChains.Shape(2, 2, 64));
      dense.accumulate(1, 1, 0, new float[4], new float[4]);
      MixedChains mixed = CudaShapesTest.mixed(backend, 5, 2, new int[][] {{2, 1}, {1, 9}});
      mixed.accumulate(1, 0, new MixedChains.Sums[] {MixedChains.Sums.of(mixed.shape())});
      mixed.crossProducts(new int[] {0}, new double[1][5], new double[1][1]);
    }
  }
}
