package org.mcprox.protein;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.protein.internal.data.SequenceWeights;
import org.mcprox.protein.internal.model.ContactScores;
import org.mcprox.protein.internal.model.MemoryPlan;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.ProgressListener;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;

/** Whole fits: contacts, files, interruptions and honest verdicts. */
class ProteinFitTest {
  private static final Path EXAMPLE = Path.of("examples/family.fasta");
  private static final SmallFamily SMALL = new SmallFamily(300, 0.7);

  @TempDir Path folder;

  @Test
  void findsThePlantedContactsAndWritesThemForOtherPrograms() throws IOException {
    assertThat(EXAMPLE).hasContent(PlantedFamily.fasta());
    ProteinFit fit =
        Protein.of(Alignment.read(EXAMPLE, null, "seq1")).tolerance(0.1).adabmDca(true).fit();
    ProteinModel model = fit.model();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(model.contacts(1).subList(0, 6))
        .map(pair -> new int[] {pair.first(), pair.second()})
        .containsExactlyInAnyOrder(PlantedFamily.CONTACTS);
    fit.save(folder);
    String focus = model.focus().orElseThrow();
    assertThat(Files.readAllLines(folder.resolve("couplings.txt")))
        .hasSize(276)
        .contains(
            String.format(
                Locale.ROOT,
                "2 %c 23 %c 0 %f",
                focus.charAt(1),
                focus.charAt(22),
                model.score(1, 22)));
    assertThat(Files.readAllLines(folder.resolve("contacts.mat")).get(22).split("\t", -1)[1])
        .isEqualTo(String.format(Locale.ROOT, "%f", model.score(1, 22)));
    assertThat(Files.readAllLines(folder.resolve("adabmdca.txt")))
        .hasSize(276 * 441 + 24 * 21)
        .contains(
            String.format(Locale.ROOT, "J 1 22 A Y %f", model.coupling(1, 1, 22, 20)),
            String.format(Locale.ROOT, "h 23 - %f", model.field(23, 0)));
    assertThat(SequenceWeights.read(folder.resolve("weights.txt"))).isEqualTo(fit.weights());
    assertThat(ProteinModel.load(folder).energies(fit.alignment()).values())
        .isEqualTo(model.energies(fit.alignment()).values());
  }

  @Test
  void anInterruptedFitResumesToTheSameResultOnOtherThreads() {
    for (Schedule step : Arrays.asList(null, Schedule.constant(0.3))) {
      Supplier<Protein> estimator =
          () -> {
            Protein protein = SMALL.estimator().gradient(GradientMethod.MCMC).tolerance(0.1);
            return step == null
                ? protein
                : protein.step(step).batch(Schedule.constant(100)).iterations(60);
          };
      ProteinFit straight = estimator.get().fit();
      Path own = folder.resolve("" + (step == null));
      for (int stop : new int[] {7, 40, straight.summary().iterations() - 1}) {
        Cancellation token = new Cancellation();
        ProgressListener listener =
            progress -> {
              if (progress.iteration() == stop) {
                token.cancel();
              }
            };
        ProteinFit part =
            estimator.get().resume(own).cancellation(token).onProgress(listener).fit();
        assertThat(part.summary().status()).isEqualTo(Status.CANCELLED);
      }
      ProteinFit resumed = estimator.get().threads(3).resume(own).fit();
      assertThat(SmallFamily.parameters(resumed.model()))
          .isEqualTo(SmallFamily.parameters(straight.model()));
      assertThat(resumed.summary().trace()).isEqualTo(straight.summary().trace());
      assertThat(resumed.correlations().model()).isEqualTo(straight.correlations().model());
    }
  }

  /**
   * Chains that start at the data match it for ever, whatever weights the model gives the camps.
   */
  @Test
  void campsThatChainsCannotCrossAreReported() {
    List<String> camps = List.of("A".repeat(16), "B".repeat(16));
    ProteinFit fit =
        Protein.of(Alignment.of(new Alphabet("AB"), camps))
            .weights(new double[] {40, 10})
            .lambda(0)
            .ridge(0.001)
            .tolerance(0.1)
            .fit();
    assertThat(fit.summary().status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(fit.summary().verdict()).contains("fresh starts disagree");
    ProteinSample sample = fit.model().sampler().sweeps(50).draw(10);
    assertThat(sample.mixed()).isFalse();
    assertThat(sample.warnings()).singleElement().asString().contains("had not mixed");
  }

  @Test
  void scoresIgnoreTheGaugeAndTheGap() {
    float[] couplings = new float[3 * 9];
    float[] block = {0, 0, 0, 0, 1, -1, 0, -1, 1};
    float[] gapOnly = {4, -2, -2, -2, 1, 1, -2, 1, 1};
    for (int cell = 0; cell < 9; cell++) {
      int row = cell / 3;
      couplings[cell] = 2 * block[cell] + row + 5 * (cell % 3);
      couplings[9 + cell] = gapOnly[cell];
    }
    // The norms are 4, 2 and 0, so the sites' means are 3, 2 and 1, and the overall mean is 2.
    assertThat(ContactScores.of(new PottsParameters(3, 3, couplings, new float[9]), 0))
        .containsExactly(new double[] {4 - 3, 2 - 1.5, 0 - 1}, within(1e-6));
  }

  @Test
  void aScanGivesTheEnergiesOfTheMutants() {
    ProteinModel model = SMALL.estimator().fit().model();
    double[] energies =
        model
            .energies(Alignment.of(SmallFamily.ALPHABET, List.of("AB-AB", "AA-AB", "ABBAB")))
            .values();
    MutantScan scan = model.scan("AB-AB");
    assertThat(scan.change(1, 'A')).isCloseTo(energies[1] - energies[0], within(1e-9));
    assertThat(scan.change(2, 'B')).isCloseTo(energies[2] - energies[0], within(1e-9));
    assertThatThrownBy(() -> model.scan("AB"))
        .hasMessageContainingAll("2 match columns", "5 sites");
  }

  /** The fixture's couplings are 0.1 times their position, and its fields 1 to 9. */
  @Test
  void aModelOfFormatOneOpens() {
    ProteinModel model = ProteinModel.load(Path.of("src/test/resources/format1/protein"));
    assertThat(model.numbers()).containsExactly(11, 12, 14);
    assertThat(model.focus()).contains("ABA");
    double[] energies = model.energies(Alignment.of(model.alphabet(), List.of("AB-A"))).values();
    assertThat(energies)
        .containsExactly(new double[] {-(2 + 6 + 8) - (0.5 + 1.3 + 2.5)}, within(1e-6));
  }

  @Test
  void whatCannotBeDoneIsRefusedWithTheFigures() {
    assertThatThrownBy(() -> MemoryPlan.require(1000, 21, MemoryPlan.FIT_COPIES, 1 << 30))
        .hasMessageContainingAll("220,279,500 couplings", "4,330 MB", "1,024 MB", "-Xmx");
    Alignment longOne = Alignment.of(Alphabet.PROTEIN, List.of("K".repeat(5000), "R".repeat(5000)));
    assertThatThrownBy(() -> Protein.of(longOne).fit()).hasMessageContaining("2.1 billion");
    Protein example = Protein.of(Alignment.read(EXAMPLE));
    assertThatThrownBy(() -> example.gradient(GradientMethod.EXACT).fit())
        .hasMessageContaining("21^24");
    assertThatThrownBy(() -> example.select(Selection.CV)).hasMessageContaining("selects none");
    assertThatThrownBy(() -> example.weights(new double[3]))
        .hasMessageContaining("3 weights for 500");
    assertThatThrownBy(() -> Protein.of(Alignment.of(Alphabet.RNA, List.of("ACGU"))))
        .hasMessageContaining("at least 2");
  }
}
