package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcprox.io.Table;
import org.mcprox.protein.ProteinModel;

/** Bootstraps, subsets, group comparisons and folders of families, as commands. */
class ResamplingCommandsTest {

  @TempDir Path folder;

  private Path groups() throws IOException {
    Random random = new Random(3);
    StringBuilder text = new StringBuilder("a,b,c,rare,group\n");
    for (int row = 0; row < 400; row++) {
      int a = random.nextInt(2);
      int b = row % 2 == 0 && random.nextInt(10) < 8 ? a : random.nextInt(2);
      text.append(
          a
              + ","
              + b
              + ","
              + (random.nextInt(10) < 6 ? b : random.nextInt(2))
              + ","
              + (row < 2 ? 1 : 0)
              + ","
              + (row % 2 == 0 ? "joined" : "parted")
              + "\n");
    }
    return Files.writeString(folder.resolve("groups.csv"), text);
  }

  private Outcome network(String out, Object... more) throws IOException {
    return Outcome.of(
        "network",
        groups(),
        "--by",
        "group",
        "--permutations",
        99,
        "--bootstrap",
        60,
        "--case-drop",
        40,
        "--out",
        folder.resolve(out),
        List.of(more));
  }

  @Test
  void aDifferenceIsFoundAndConstantColumnsAreCounted() throws IOException {
    assertThat(network("fit").done().err()).containsPattern("\\d+ of 60 replicates .* constant");
    Table differences = Table.read(folder.resolve("fit/differences.csv"));
    assertThat(differences.names()).startsWith("from", "to", "difference", "p", "pAdjusted");
    assertThat(differences.column("difference").number(0)).isGreaterThan(2);
    assertThat(differences.column("pAdjusted").number(0)).isEqualTo(0.01);
    assertThat(differences.column("pAdjusted").number(2)).isGreaterThan(0.05);
    Table bootstrap = Table.read(folder.resolve("fit/bootstrap.csv"));
    assertThat(bootstrap.names())
        .containsExactly("from", "to", "estimate", "selected", "lower", "upper");
    assertThat(bootstrap.column("selected").number(2)).isEqualTo(1);
    assertThat(bootstrap.column("estimate").number(2))
        .isBetween(bootstrap.column("lower").number(2), bootstrap.column("upper").number(2));
    assertThat(Table.read(folder.resolve("fit/stability.csv")).rows()).isEqualTo(4 * 40);
  }

  @Test
  void theThreadsChangeNothing() throws IOException {
    List<Object> sampled =
        List.of(
            "network", groups(), "--exclude", "group,rare", "--gradient", "mcmc", "--bootstrap", 6);
    Outcome.of(sampled, "--threads", 1, "--out", folder.resolve("one")).done();
    Outcome.of(sampled, "--threads", 2, "--out", folder.resolve("two")).done();
    ResultFiles.assertSame(folder.resolve("one"), folder.resolve("two"));
  }

  @Test
  void replicatesOfOtherOptionsAreRefused() throws IOException {
    Outcome.of("network", groups(), "--permutations", 9).refused("--by");
    Outcome.of("network", groups(), "--exclude", "group", "--bootstrap", 0).refused("--bootstrap");
    Outcome.of(
            "network",
            groups(),
            "--exclude",
            "group",
            "--bootstrap",
            5,
            "--step",
            0.1,
            "--lambda",
            0.1)
        .refused("--step");
  }

  @Test
  void oneBadAlignmentDoesNotStopTheRest() throws IOException {
    Path in = Files.createDirectory(folder.resolve("in"));
    Files.writeString(in.resolve("bad.fasta"), ">a\nACD\n>b\nAC\n");
    Files.writeString(in.resolve("good.fasta"), ">a\nACD\n>b\nWCE\n>c\nWDE\n");
    Outcome outcome =
        Outcome.of("protein", in, "--gradient", "exact", "--out", folder.resolve("out"));
    assertThat(outcome.code()).isNotZero();
    assertThat(Files.readString(folder.resolve("out/families.csv")))
        .contains("bad.fasta,bad,failed", "good.fasta,good,converged");
    assertThat(ProteinModel.load(folder.resolve("out/good")).length()).isEqualTo(3);
  }
}
