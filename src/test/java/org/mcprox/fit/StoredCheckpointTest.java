package org.mcprox.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.io.Table;
import org.mcprox.mixed.Mixed;
import org.mcprox.network.Network;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.Protein;
import org.mcprox.solver.Progress;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;

/** Checkpoints of format 1, each written part-way through a fit, must resume in every release. */
class StoredCheckpointTest {
  private static final Path FIXTURES = Path.of("src/test/resources/format1/checkpoints");

  @TempDir Path folder;

  /** The fits that were stopped, and after how many iterations. */
  enum Stored {
    NETWORK(12, () -> network().gradient(GradientMethod.MCMC)),
    NETWORK_SCHEDULED(
        5,
        () ->
            network()
                .lambda(0.02)
                .step(Schedule.constant(0.5))
                .batch(Schedule.parse("64+n^1.2"))
                .iterations(10)),
    MIXED(2, () -> mixed().lambda(2).gradient(GradientMethod.MCMC)),
    MIXED_PATH(12, Stored::mixed),
    PROTEIN(
        10,
        () ->
            Protein.of(Alignment.read(FIXTURES.resolve("family.fasta")))
                .gradient(GradientMethod.MCMC)
                .tolerance(0.1));

    final int iterations;
    final Supplier<Estimator<?>> estimator;

    Stored(int iterations, Supplier<Estimator<?>> estimator) {
      this.iterations = iterations;
      this.estimator = estimator;
    }

    Path file() {
      return FIXTURES.resolve(name().toLowerCase(Locale.ROOT).replace('_', '-') + ".bin");
    }

    private static Network network() {
      return Network.ising(Table.read(FIXTURES.resolve("network.csv")));
    }

    private static Mixed mixed() {
      return Mixed.formula(Table.read(FIXTURES.resolve("mixed.csv")), "y ~ . + (1|group)");
    }
  }

  @ParameterizedTest
  @EnumSource
  void goesOnFromWhereItStopped(Stored stored) throws IOException {
    Files.copy(stored.file(), folder.resolve("checkpoint.bin"));
    List<Integer> heard = new ArrayList<>();
    FitSummary resumed =
        stored
            .estimator
            .get()
            .resume(folder)
            .onProgress(progress -> heard.add(progress.iteration()))
            .fit()
            .summary();
    FitSummary straight = stored.estimator.get().fit().summary();
    assertThat(heard.get(0)).isBetween(stored.iterations, stored.iterations + 1);
    assertThat(resumed.status()).isEqualTo(straight.status()).matches(Status::isComplete);
    assertThat(resumed.trace()).extracting(Progress::iteration).startsWith(1, 2).isSorted();
    assertThat(resumed.lambda()).isCloseTo(straight.lambda(), withinPercentage(50));
    straight
        .logLikelihood()
        .ifPresent(
            expected ->
                assertThat(resumed.logLikelihood().orElseThrow().value())
                    .isCloseTo(expected.value(), withinPercentage(1)));
  }
}
