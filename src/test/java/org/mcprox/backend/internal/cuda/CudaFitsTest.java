package org.mcprox.backend.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.backend.Device;
import org.mcprox.backend.DeviceException;
import org.mcprox.fit.Estimator;
import org.mcprox.fit.Fit;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.Table;
import org.mcprox.mixed.Mixed;
import org.mcprox.network.Network;
import org.mcprox.network.NetworkFit;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.Protein;
import org.mcprox.simulate.MixedSimulator;
import org.mcprox.simulate.NetworkSimulator;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.Status;

/** Whole fits on a GPU, through the public library. */
class CudaFitsTest extends OnAnyGpu {
  private static final Device GPU = Device.cuda(0);

  static Stream<Estimator<?>> models() {
    return Stream.of(
        Network.ising(NetworkSimulator.ising(6).draw(200).table()).lambda(0.01),
        Mixed.formula(MixedSimulator.logistic(2).groups(20).draw(200).table(), "y ~ . + (1|group)")
            .lambda(0),
        Protein.of(Alignment.read(Path.of("examples/family.fasta"))));
  }

  /**
   * The tolerance is 0.03 standard errors; 0.3 is ten times that, which sampling alone never
   * reaches.
   */
  @Test
  void aSampledNetworkIsTheEnumeratedOne() {
    Table table = NetworkSimulator.ising(6).draw(200).table();
    NetworkFit exact = Network.ising(table).lambda(0).gradient(GradientMethod.EXACT).fit();
    NetworkFit sampled =
        Network.ising(table).lambda(0).gradient(GradientMethod.MCMC).device(GPU).fit();
    assertThat(sampled.summary().device()).isEqualTo("cuda:0");
    assertThat(sampled.summary().status()).isEqualTo(Status.CONVERGED);
    for (int node = 1; node < 6; node++) {
      String name = "x" + (node + 1);
      assertThat(sampled.model().weight("x1", name))
          .isCloseTo(
              exact.model().weight("x1", name),
              within(0.3 * exact.standardError("x1", name).orElseThrow()));
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void cancellingFreesTheDevice(Estimator<?> model) {
    Cancellation token = new Cancellation();
    Fit fit =
        model
            .gradient(GradientMethod.MCMC)
            .device(GPU)
            .cancellation(token)
            .onProgress(progress -> token.cancel())
            .fit();
    assertThat(fit.summary().status()).isEqualTo(Status.CANCELLED);
    assertThat(fit.summary().device()).isEqualTo("cuda:0");
  }

  @ParameterizedTest
  @MethodSource("models")
  void aLaunchThatFailsMidFitFreesTheDevice(Estimator<?> model) {
    StandIn.assumeLoaded();
    model.gradient(GradientMethod.MCMC).device(GPU).onProgress(progress -> StandIn.failLaunch(0));
    assertThatThrownBy(model::fit)
        .isInstanceOf(DeviceException.class)
        .hasMessageContaining("LAUNCH_FAILED");
  }
}
