package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.io.Table;
import org.mcprox.protein.Alignment;
import org.mcprox.protein.Alphabet;
import org.mcprox.protein.ProteinModel;

/** Lists of mutants, plmc's binary file, the prior, and alignments as other programs write them. */
class MutantsTest {
  private static final String OTHERS = ">a\nmkAC-Ee\n>b\nmkADWFe\n>c\nmkGCWEe\n>d\nmkGD-Fe\n";

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  /** The focus is MKACEE from residue 11, of which A13, C14 and E15 are sites. */
  private Path fit(Object... more) throws IOException {
    Path out = folder.resolve("fit");
    Outcome.of(
            "protein",
            write("f.a2m", ">wt/11-16\nmkAC-Ee\n" + OTHERS),
            "--focus",
            "wt",
            "--gradient",
            "exact",
            "--out",
            out,
            List.of(more))
        .done();
    return out;
  }

  @Test
  void aListComesBackWithTheDifferencesOfEnergies() throws IOException {
    Path fit = fit();
    Path out = folder.resolve("out.csv");
    Outcome outcome =
        Outcome.of(
                "predict",
                fit,
                write("m.csv", "id;mutant\n=x;A13G\nb;A13G:E15F\nc;K12A\nd;C14*\ne;WT\n"),
                "--out",
                out)
            .done();
    assertThat(outcome.err()).contains("2 of 5 mutants");
    Path capitals = folder.resolve("capitals.csv");
    Outcome.of("predict", fit, write("c.csv", "Mutant\nWT\n"), "--out", capitals).done();
    assertThat(Files.readAllLines(capitals)).containsExactly("Mutant,change", "WT,0");
    ProteinModel model = ProteinModel.load(fit);
    double[] energies =
        model.energies(Alignment.of(Alphabet.PROTEIN, List.of("ACE", "GCE", "GCF"))).values();
    Table scored = Table.read(out);
    assertThat(scored.names()).containsExactly("id", "mutant", "change");
    assertThat(Files.readString(out)).contains("'=x,A13G,", "K12A,\n", "WT,0\n");
    assertThat(scored.column("change").number(0))
        .isCloseTo(energies[1] - energies[0], within(1e-6));
    assertThat(scored.column("change").number(1))
        .isCloseTo(energies[2] - energies[0], within(1e-6));
    assertThat(model.scan("MKACEE").change(0, 'G'))
        .isCloseTo(energies[1] - energies[0], within(1e-6));
    for (String[] bad :
        new String[][] {
          {"C13G", "wild type has A"},
          {"A12G", "wild type has K"},
          {"A13G:A13C", "twice"},
          {"A13", "written as"},
          {"A13B", "alphabet"}
        }) {
      Outcome.of("predict", fit, write("bad.csv", "mutant\n" + bad[0] + "\n"), "--out", out)
          .refused("line 2", bad[1]);
    }
  }

  /**
   * With no couplings a field is the logarithm of its smoothed share: 3 of the 5 sequences have A.
   */
  @Test
  void thePriorGradesUnseenResidues() throws IOException {
    ProteinModel model =
        ProteinModel.load(
            fit(
                "--lambda",
                10,
                "--pseudocounts",
                20,
                "--weights",
                write("w.txt", "1\n".repeat(5))));
    assertThat(model.scan("ACE").change(0, 'W')).isCloseTo(Math.log((3 + 1) / 1.0), within(1e-3));
  }

  @Test
  void plmcsFileHoldsTheModelInItsOrder() throws IOException {
    Path fit = fit("--plmc-params");
    ByteBuffer file =
        ByteBuffer.wrap(Files.readAllBytes(fit.resolve("model.params")))
            .order(ByteOrder.LITTLE_ENDIAN);
    int singles = 40 + 21 + 4 * 5 + 3 + 4 * 3;
    int couplings = singles + 4 * (2 * 3 * 21 + 3 * 441);
    assertThat(file.limit()).isEqualTo(couplings + 4 * 3 * 441);
    assertThat(List.of(file.getInt(0), file.getInt(4), file.getInt(8), file.getInt(singles - 12)))
        .containsExactly(3, 21, 5, 13);
    assertThat(file.getFloat(couplings + 4 * (2 * 441 + 2 * 21 + 4)))
        .isEqualTo((float) ProteinModel.load(fit).coupling(1, 2, 2, 4))
        .isNotZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ">q\nACD\n\0>r\nAC-\n\0",
        ">q_consensus\nACE\n>q\nACD\n>r\nAC-\n",
        ">q\nA--CD\n>r\nAgkC-\n",
        "CLUSTAL W (1.83)\n\nq  AC 2\nr  AC 2\n   **\n\nq  D 3\nr  -\n"
      })
  void readsWhatOtherProgramsWrite(String text) throws IOException {
    Alignment read = Alignment.read(write("f.txt", text), Alphabet.PROTEIN, null);
    assertThat(read.names()).containsExactly("q", "r");
    assertThat(List.of(read.sequence(0), read.sequence(1))).containsExactly("ACD", "AC-");
  }

  @Test
  void aTrimmedFocusGetsAWarningAndNoIterationNoPearson() throws IOException {
    assertThat(
            Alignment.read(write("t.fa", ">q/1-4\nACD\n>r\nACE\n"), Alphabet.PROTEIN, "q")
                .warnings())
        .singleElement()
        .asString()
        .contains("3 residues", "1-4");
    Outcome stopped = Outcome.of("protein", "examples/family.fasta", "--max-time", 1e-9);
    assertThat(stopped.code()).isEqualTo(3);
    assertThat(stopped.out()).contains("Full Potts").doesNotContain("Pearson");
  }
}
