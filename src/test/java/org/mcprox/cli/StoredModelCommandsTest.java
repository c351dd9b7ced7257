package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.mixed.MixedModel;
import org.mcprox.protein.Alignment;

/** {@code sample} and {@code predict} on each kind of fit. */
class StoredModelCommandsTest {
  @TempDir Path folder;

  @Test
  void aNetworkGivesRowsAndFillsInCells() throws IOException {
    Outcome.of(FitCommandsTest.ISING, "--columns=x2,x3", "--lambda=0", "--out", folder).done();
    Path out = folder.resolve("out.csv");
    assertThat(Outcome.of("sample", folder, "-n", 70, "--out", out).done().err()).contains("Mixed");
    assertThat(Files.readAllLines(out)).hasSize(71).startsWith("x2,x3");

    // Two nodes are saturated, so the prediction is the data's own conditional frequency.
    List<String> given =
        Files.readAllLines(Path.of("examples/ising.csv")).stream()
            .filter(row -> row.matches(".,.,1,.*"))
            .toList();
    double share =
        given.stream().filter(row -> row.charAt(2) == '1').count() / (double) given.size();
    Path rows = Files.writeString(folder.resolve("rows.csv"), "x3,x2\n0,0\n1,NA\n");
    Outcome.of("predict", folder, rows, "--out", out).done();
    String line = Files.readAllLines(out).get(2);
    assertThat(line).startsWith("2,x2,1,");
    assertThat(Double.parseDouble(line.split(",")[3])).isCloseTo(share, within(1e-3));
    assertThat(Outcome.of("predict", folder, "examples/ising.csv", "--out", out).done().err())
        .contains("nothing to predict");
  }

  @Test
  void aFamilyGivesSequencesEnergiesAndMutants() throws IOException {
    Outcome.of("protein", "examples/family.fasta", "--tol", 0.3, "--out", folder).done();
    Path drawn = folder.resolve("new.fasta");
    Outcome.of("sample", folder, "-n", 2, "--out", drawn).done();
    String original = Alignment.read(drawn).sequence(1);
    Path out = folder.resolve("out.csv");
    List<Object> scan = List.of("predict", folder, drawn, "--mutants", "--out", out);
    Outcome.of(scan).refused("--sequence", "'sample1'");
    Outcome.of(scan, "--sequence", "sample3").refused("'sample3'");
    Outcome.of(scan, "--sequence", "sample2").done();

    // A mutant's change is the difference of the two energies.
    String[] first = Files.readAllLines(out).get(1).split(",");
    StringBuilder mutant = new StringBuilder(original);
    mutant.setCharAt(Integer.parseInt(first[1]) - 1, first[3].charAt(0));
    Files.writeString(drawn, ">a\n" + original + "\n>b\n" + mutant + "\n");
    Outcome.of("predict", folder, drawn, "--out", out).done();
    double[] energies = Columns.numbers(Table.read(out), "energy");
    assertThat(energies[1] - energies[0]).isCloseTo(Double.parseDouble(first[4]), within(1e-3));
  }

  @Test
  void aMixedModelPredictsAndIsSampledOnlyForGivenRows() throws IOException {
    Outcome.of(FitCommandsTest.MIXED, "--lambda", 20, "--out", folder).done();
    Path out = folder.resolve("out.csv");
    Outcome.of("predict", folder.resolve("model.json"), "examples/mixed.csv", "--out", out).done();
    assertThat(Columns.numbers(Table.read(out), "probability"))
        .isEqualTo(
            MixedModel.load(folder)
                .predict(Table.read(Path.of("examples/mixed.csv")))
                .probabilities());
    Outcome.of("sample", folder, "-n", 5, "--out", out).refused("give --data");
  }

  @Test
  void aScanWarnsUnlessItsNumbersAreTheResidues() throws IOException {
    Path family =
        Files.writeString(
            folder.resolve("family.a2m"), ">a/5-8\nAc-GU\n>b\nC.AGA\n>c\nG.CAU\n>d\nA.ACC\n");
    List<Object> fit = List.of("protein", family, "--focus=a", "--out", folder);
    List<Object> scan =
        List.of("predict", folder, family, "--mutants", "--out", folder.resolve("out.csv"));
    Outcome.of(fit).done();
    assertThat(Outcome.of(scan, "--sequence=a").done().err())
        .contains("U8 is written U9", "--residue-numbers");
    Outcome.of(fit, "--residue-numbers").done();
    assertThat(Outcome.of(scan, "--sequence=a").done().err()).doesNotContain("is written");
    assertThat(Outcome.of(scan, "--sequence=b").done().err()).contains("A4 is written A8");
  }

  @ParameterizedTest
  @CsvSource({
    "network examples/ising.csv, examples/ising.csv",
    "mixed examples/mixed.csv --formula y~x1+(1|group), examples/mixed.csv",
    "protein examples/family.fasta, examples/family.fasta"
  })
  void aFitThatFellShortSaysSoWheneverItIsUsed(String command, String data) throws IOException {
    Path fit = folder.resolve("fit");
    assertThat(Outcome.of(List.of(command.split(" ")), "--max-time=1e-6", "--out", fit).code())
        .isEqualTo(3);
    Path out = folder.resolve("out");
    if (!command.startsWith("mixed")) {
      assertThat(Outcome.of("sample", fit, "-n", 2, "-q", "--out", out).err())
          .contains("out of time");
    }
    // The model carries the verdict itself, and in the first format its summary did.
    Path model = fit.resolve("model.json");
    String stored = Files.readString(model);
    Files.writeString(model, stored.replaceAll("\"notConverged.*", ""));
    assertThat(Outcome.of("predict", fit, data, "--out", out).done().err()).contains("out of time");
    Files.writeString(model, stored);
    Files.delete(fit.resolve("summary.json"));
    assertThat(Outcome.of("predict", fit, data, "--out", out).done().err()).contains("out of time");
  }
}
