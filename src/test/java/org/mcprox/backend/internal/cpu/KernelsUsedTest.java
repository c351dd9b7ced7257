package org.mcprox.backend.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.KernelsUsed;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.TestNetwork;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.Table;
import org.mcprox.network.Network;

/** A run names the kernels that it ran, and its files do not depend on the JVM's timing. */
class KernelsUsedTest {
  @Test
  void onlyKernelsThatRanAreNamed() {
    try (Backend unused = CpuBackend.vector(1);
        Backend network = CpuBackend.vector(1);
        Backend scalar = CpuBackend.scalar(1)) {
      sweep(network);
      sweep(scalar);
      assertThat(unused.kernels().ran()).doesNotContain("vector");
      assertThat(network.kernels().ran()).endsWith("-bit vector kernels");
      assertThat(network.kernels().repeatable())
          .startsWith("scalar or ")
          .isEqualTo(unused.kernels().repeatable());
      assertThat(scalar.kernels()).isEqualTo(KernelsUsed.always("scalar kernels"));
    }
  }

  private static void sweep(Backend backend) {
    try (NetworkChains chains =
        TestNetwork.random(19, Interaction.ising(), 0.7, 1, 2, 1).open(backend, 64)) {
      chains.sweep(1, 1);
    }
  }

  @Test
  void aFamilyKeepsToOneTwin() {
    try (Backend backend = CpuBackend.fastest(1, note -> {})) {
      backend.denseChains(new DenseChains.Shape(4, 3, DenseChains.BLOCK)).close();
      assertThat(backend.kernels()).isEqualTo(KernelsUsed.always(backend.description()));
    }
  }

  /** Two nodes are drawn from truth tables, which have no vector twin. */
  @Test
  void aFitNamesWhatDrewItsSamples() {
    Network pair =
        Network.ising(Table.read(Path.of("examples/ising.csv")).select(List.of("x2", "x3")))
            .lambda(0.01);
    assertThat(pair.gradient(GradientMethod.EXACT).fit().summary().kernels()).isEqualTo("none");
    assertThat(pair.gradient(GradientMethod.MCMC).fit().summary().kernels()).startsWith("scalar");
  }
}
