package org.mcprox.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.io.Table;
import org.mcprox.mixed.Mixed;
import org.mcprox.network.Network;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;

/** One of these batches takes hours, so a test ends only if a stop reaches into it. */
class PromptStopTest {
  static Stream<Estimator<?>> estimators() {
    return Stream.of(
        Network.ising(Table.read(Path.of("examples/ising.csv"))).lambda(0.02),
        Mixed.formula(Table.read(Path.of("examples/mixed.csv")), "y ~ x1 + (1|group)").lambda(0));
  }

  @ParameterizedTest
  @MethodSource("estimators")
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aStopReachesIntoOneLongBatch(Estimator<?> estimator) {
    Fit fit =
        estimator
            .gradient(GradientMethod.MCMC)
            .step(Schedule.constant(0.001))
            .batch(Schedule.constant(2e9))
            .iterations(10)
            .maxTime(Duration.ofMillis(500))
            .fit();
    assertThat(fit.summary().status()).isEqualTo(Status.OUT_OF_TIME);
  }
}
