package org.mcprox.protein;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.TestBackends;
import org.mcprox.internal.Streams;
import org.mcprox.protein.internal.likelihood.ExactMoments;
import org.mcprox.protein.internal.likelihood.SampledMoments;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.protein.internal.tempering.Annealer;
import org.mcprox.protein.internal.tempering.Population;
import org.mcprox.protein.internal.tempering.Profiles;

/** Tempering against enumeration, and on two subfamilies that no chain moves between. */
class TemperingTest {
  private static final SmallFamily FAMILY = new SmallFamily(300, 0.7);
  private static final int SITES = 24;

  /** A fifth of the sequences are near all G, and the rest near all A, with less variation. */
  private static Alignment twoSubfamilies() {
    Random random = new Random(1);
    return Alignment.of(
        new Alphabet("ACGU"),
        IntStream.range(0, 500)
            .mapToObj(
                index ->
                    random
                        .doubles(SITES)
                        .mapToObj(
                            draw ->
                                draw < (index % 5 == 0 ? 0.2 : 0.1)
                                    ? "" + "ACGU".charAt(random.nextInt(4))
                                    : index % 5 == 0 ? "G" : "A")
                        .collect(Collectors.joining()))
            .toList());
  }

  private static double shareOfTheLarger(ProteinSample sample) {
    return sample.sequences().stream()
            .filter(text -> text.replace("A", "").length() < text.replace("G", "").length())
            .count()
        / (double) sample.sequences().size();
  }

  /** The share's standard error is about 0.008, so 0.03 is a false alarm 1 time in 3000. */
  @Test
  void farApartSubfamiliesGetTheirShares(@TempDir Path folder) {
    ProteinFit fit =
        Protein.of(twoSubfamilies())
            .identity(1)
            .weights(DoubleStream.generate(() -> 1).limit(500).toArray())
            .tolerance(0.1)
            .tempering(true)
            .fit();
    assertThat(fit.summary().converged()).as(fit.summary().verdict()).isTrue();
    assertThat(fit.summary().logLikelihood().orElseThrow().standardError()).isPositive();
    fit.save(folder);
    ProteinModel model = ProteinModel.load(folder);
    assertThat(shareOfTheLarger(model.sampler().seed(5).draw(4000))).isCloseTo(0.8, within(0.03));
    ProteinSample plain = model.sampler().tempering(false).sweeps(200).draw(1000);
    assertThat(plain.mixed()).isFalse();
    assertThat(plain.warnings()).singleElement().asString().contains("--tempering");
  }

  /** Chi-squared on 16 degrees of freedom, between its quantiles of 1e-4 and 1 - 1e-4. */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void thePartitionFunctionIsWithinItsStandardError(Backend backend) {
    PottsParameters model = FAMILY.estimator().lambda(0.01).ridge(0.005).fit().model().potts();
    double exact = new ExactMoments(model.sites(), model.states()).logPartition(model);
    byte[] sequences =
        SampledMoments.spread(
            Alignment.of(SmallFamily.ALPHABET, FAMILY.all).coded(), FAMILY.weights, 512);
    Profiles profiles = Profiles.of(model.sites(), model.states(), sequences, 1);
    double squares = 0;
    for (int run = 0; run < 16; run++) {
      try (Annealer annealer = new Annealer(backend, profiles, () -> {})) {
        Population population = annealer.run(model, 0, Streams.child(7, run));
        squares += Math.pow((population.logPartition() - exact) / population.error(), 2);
      }
    }
    assertThat(squares).isBetween(2.7, 46.0);
  }
}
