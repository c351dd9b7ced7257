package org.mcprox.backend.internal;

import java.util.stream.Stream;
import org.mcprox.backend.internal.cpu.CpuBackend;

/** The backends that every sampler's contract test runs on. */
public final class TestBackends {
  /** For {@code @MethodSource}. */
  public static final String ALL = "org.mcprox.backend.internal.TestBackends#all";

  private TestBackends() {}

  /** Fresh backends, which JUnit closes after each test. */
  public static Stream<org.junit.jupiter.api.Named<Backend>> all() {
    return Stream.of(
        org.junit.jupiter.api.Named.of("scalar", CpuBackend.scalar(2)),
        org.junit.jupiter.api.Named.of("vector", CpuBackend.vector(2)));
  }
}
