package org.mcprox.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.io.Table;
import org.mcprox.mixed.Coefficient;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.Mixed;
import org.mcprox.mixed.MixedFit;
import org.mcprox.network.Network;
import org.mcprox.network.NetworkFit;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.Protein;
import org.mcprox.protein.ProteinFit;
import org.mcprox.protein.ProteinModel;
import org.mcprox.solver.Progress;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;

/**
 * Checkpoints of formats 1 and 2, each written part-way through a fit, must resume in every
 * release.
 */
class StoredCheckpointTest {
  private static final Path FIXTURES = Path.of("src/test/resources/format1/checkpoints");

  private static final Path FORMAT_2 = Path.of("src/test/resources/stored-0.2.0");

  @TempDir Path folder;

  /** The fits that were stopped, and after how many iterations. */
  enum Stored {
    NETWORK(12, 0.03, () -> network().gradient(GradientMethod.MCMC)),
    NETWORK_SCHEDULED(
        5,
        1e-9,
        () ->
            network()
                .lambda(0.02)
                .step(Schedule.constant(0.5))
                .batch(Schedule.parse("64+n^1.2"))
                .iterations(10)),
    MIXED(2, 0.02, () -> mixed().lambda(2).gradient(GradientMethod.MCMC)),
    MIXED_PATH(12, 1e-3, Stored::mixed),
    PROTEIN(
        10,
        0.01,
        () ->
            Protein.of(Alignment.read(FIXTURES.resolve("family.fasta")))
                .gradient(GradientMethod.MCMC)
                .tolerance(0.1)),
    NETWORK_2(12, 0.03, () -> network().gradient(GradientMethod.MCMC)),
    ORDINAL_2(
        6,
        0.005,
        () ->
            Network.ordinal(Table.read(FORMAT_2.resolve("ratings.csv")))
                .gradient(GradientMethod.MCMC)),
    COUNTS_2(
        2,
        0.02,
        () ->
            Mixed.formula(
                    Table.read(FORMAT_2.resolve("counts.csv")), "y ~ x + (1|g)", Family.NEGBIN)
                .lambda(0)
                .gradient(GradientMethod.MCMC)),
    PROTEIN_2(10, 0.01, PROTEIN.estimator);

    final int iterations;

    /** About a tenth of a standard error, or rounding where the algorithm is the same. */
    final double slack;

    final Supplier<Estimator<?>> estimator;

    Stored(int iterations, double slack, Supplier<Estimator<?>> estimator) {
      this.iterations = iterations;
      this.slack = slack;
      this.estimator = estimator;
    }

    Path file() {
      return (name().endsWith("_2") ? FORMAT_2 : FIXTURES)
          .resolve(name().toLowerCase(Locale.ROOT).replace('_', '-') + ".bin");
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
    Fit resumed =
        stored
            .estimator
            .get()
            .resume(folder)
            .onProgress(progress -> heard.add(progress.iteration()))
            .fit();
    Fit straight = stored.estimator.get().fit();
    assertThat(heard.get(0)).isBetween(stored.iterations, stored.iterations + 1);
    assertThat(resumed.summary().status())
        .isEqualTo(straight.summary().status())
        .matches(Status::isComplete);
    assertThat(resumed.summary().trace())
        .extracting(Progress::iteration)
        .startsWith(1, 2)
        .isSorted();
    assertThat(resumed.summary().lambda())
        .isCloseTo(straight.summary().lambda(), withinPercentage(0.1));
    double[] expected = estimates(straight);
    assertThat(Arrays.stream(expected).map(Math::abs).max().orElseThrow())
        .isGreaterThan(20 * stored.slack);
    assertThat(estimates(resumed)).containsExactly(expected, within(stored.slack));
  }

  private static double[] estimates(Fit fit) {
    if (fit instanceof NetworkFit network) {
      List<String> nodes = network.model().nodes();
      return nodes.stream()
          .flatMapToDouble(
              from -> nodes.stream().mapToDouble(to -> network.model().weight(from, to)))
          .toArray();
    }
    if (fit instanceof MixedFit mixed) {
      return DoubleStream.concat(
              mixed.coefficients().stream().mapToDouble(Coefficient::estimate),
              DoubleStream.of(mixed.random().get(0).sd(0)))
          .toArray();
    }
    ProteinModel model = ((ProteinFit) fit).model();
    int states = model.alphabet().size();
    int cells = model.length() * states;
    return IntStream.range(0, cells * cells)
        .mapToDouble(
            at ->
                model.coupling(
                    at / cells / states, at / cells % states, at % cells / states, at % states))
        .toArray();
  }
}
