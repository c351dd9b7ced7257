package org.mcprox.backend.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.mcprox.backend.internal.Backend;

class KernelWarmUpTest {
  /**
   * Whether the vector kernels win depends on the JVM; that the switch changes nothing does not.
   */
  @Test
  void resultsAreTheSameWhileTheKernelsAreWarmedUp() throws InterruptedException {
    List<Throwable> failures = new CopyOnWriteArrayList<>();
    ThreadGroup group =
        new ThreadGroup("warm-up") {
          @Override
          public void uncaughtException(Thread thread, Throwable failure) {
            failures.add(failure);
          }
        };
    Thread announcer =
        new Thread(
            group,
            () -> {
              for (KernelWarmUp warmUp :
                  List.of(
                      KernelWarmUp.ofLanes(2),
                      KernelWarmUp.ofLanes(3),
                      KernelWarmUp.ofTiles(true),
                      KernelWarmUp.ofTiles(false))) {
                warmUp.announce(1L << 40);
              }
            });
    announcer.start();
    announcer.join();
    try (Backend scalar = CpuBackend.scalar(1);
        Backend fastest = CpuBackend.fastest(2, note -> {})) {
      int expected = NetworkDigest.of(scalar);
      for (int repeat = 0; repeat < 20; repeat++) {
        assertThat(NetworkDigest.of(fastest)).isEqualTo(expected);
        Thread.sleep(50);
      }
    }
    assertThat(failures).isEmpty();
  }
}
