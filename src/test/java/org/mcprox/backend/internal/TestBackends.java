package org.mcprox.backend.internal;

import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.mcprox.backend.internal.cpu.CpuBackend;
import org.mcprox.backend.internal.cuda.CudaBackend;
import org.mcprox.backend.internal.cuda.StandIn;

/** The backends that every sampler's contract test runs on. */
public final class TestBackends {
  /** For {@code @MethodSource}. */
  public static final String ALL = "org.mcprox.backend.internal.TestBackends#all";

  private TestBackends() {}

  /**
   * Fresh backends, which JUnit closes after each test. CUDA is a real GPU where there is one, else
   * the stand-in in both of its orders.
   */
  public static Stream<Named<Backend>> all() {
    return Stream.concat(
        Stream.of(
            Named.of("scalar", CpuBackend.scalar(2)), Named.of("vector", CpuBackend.vector(2))),
        StandIn.ordinals().stream()
            .map(ordinal -> Named.of("cuda:" + ordinal, new CudaBackend(ordinal, 2))));
  }
}
