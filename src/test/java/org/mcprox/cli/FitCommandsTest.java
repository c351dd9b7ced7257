package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.network.NetworkModel;

/** The fitting commands as a user runs them: files, streams and exit codes. */
class FitCommandsTest {
  static final List<String> ISING = List.of("network", "examples/ising.csv");
  static final List<String> POTTS = List.of("network", "examples/potts.csv");
  static final List<String> MIXED =
      List.of("mixed", "examples/mixed.csv", "--formula", "y ~ . + (1|group)");

  @TempDir Path folder;

  private static List<String> firstCells(Path file, int cells) throws IOException {
    return Files.readAllLines(file).stream()
        .map(line -> String.join(",", Arrays.copyOf(line.split(","), cells)))
        .toList();
  }

  @Test
  void oneCommandFindsTheExamplesGraphAndWritesEveryFile() throws IOException {
    Outcome outcome = Outcome.of(ISING, "--out", folder).done();
    assertThat(firstCells(folder.resolve("edges.csv"), 2))
        .isEqualTo(firstCells(Path.of("examples/ising.truth.csv"), 2));
    assertThat(ResultFiles.of(folder).keySet())
        .contains(
            "summary.json", "model.json", "trace.csv", "path.csv", "fields.csv", "report.html")
        .doesNotContain("checkpoint.bin");
    assertThat(ResultFiles.summary(folder)).contains("\"converged\": true");
    assertThat(outcome.out()).contains("EBIC", "Converged");
    assertThat(outcome.err()).contains("1000 rows, 12 columns").doesNotContain("\r[");
  }

  @Test
  void quietSaysNothingButTheSummaryAndWarnings() {
    assertThat(Outcome.of(ISING, "--lambda", 0.05, "--quiet").done().err()).isEmpty();
    Outcome warned =
        Outcome.of(ISING, "--lambda=0.05", "--step=0.1*n^-2", "--batch=64", "--iterations=5", "-q");
    assertThat(warned.done().err()).startsWith("Warning: ").containsOnlyOnce("finite sum");
  }

  static Stream<List<String>> sampledFits() {
    return Stream.of(ISING, POTTS, MIXED)
        .map(
            command -> {
              String lambda = command.equals(MIXED) ? "10" : "0.03";
              List<String> more = List.of("--lambda", lambda, "--gradient=mcmc", "--tol=0.1");
              return Stream.concat(command.stream(), more.stream()).toList();
            });
  }

  @ParameterizedTest
  @MethodSource("sampledFits")
  void theSeedAloneDecidesTheFiles(List<String> command) throws IOException {
    Outcome.of(command, "--threads", 1, "--out", folder.resolve("one")).done();
    Outcome.of(command, "--threads", 3, "--out", folder.resolve("three")).done();
    Outcome.of(command, "--seed", 2, "--out", folder.resolve("other")).done();
    ResultFiles.assertSame(folder.resolve("one"), folder.resolve("three"));
    assertThat(Files.readString(folder.resolve("other/model.json")))
        .isNotEqualTo(Files.readString(folder.resolve("one/model.json")));
  }

  @ParameterizedTest
  @MethodSource("sampledFits")
  void outOfTimeWritesAMarkedFitAndResumeFinishesIt(List<String> command) throws IOException {
    Path cut = folder.resolve("cut");
    Outcome stopped = Outcome.of(command, "--max-time", 1e-9, "--out", cut);
    assertThat(stopped.code()).as(stopped.err()).isEqualTo(3);
    assertThat(stopped.err()).contains("out of time", "--resume");
    assertThat(ResultFiles.summary(cut)).contains("\"converged\": false", "out_of_time");
    Outcome.of(command, "--resume", "--out", cut).done();
    Outcome.of(command, "--out", folder.resolve("straight")).done();
    ResultFiles.assertSame(cut, folder.resolve("straight"));
  }

  @Test
  void aColumnOfCountsFitsAsRepeatedRowsDo() throws IOException {
    List<String> lines = Files.readAllLines(Path.of("examples/ising.csv"));
    List<String> counted = new ArrayList<>(List.of("id,count," + lines.get(0)));
    lines.stream()
        .skip(1)
        .collect(Collectors.groupingBy(row -> row, TreeMap::new, Collectors.counting()))
        .forEach((row, count) -> counted.add("r" + counted.size() + "," + count + "," + row));
    Path data = Files.write(folder.resolve("counted.csv"), counted);
    List<Object> options = List.of("--lambda", 0.02, "--columns", "x2,x3,x4,x7", "--out");
    Outcome.of("network", data, "--weights", "count", options, folder.resolve("a")).done();
    Outcome.of(ISING, options, folder.resolve("b")).done();
    assertThat(NetworkModel.load(folder.resolve("a")).weight("x2", "x3"))
        .isNegative()
        .isCloseTo(NetworkModel.load(folder.resolve("b")).weight("x2", "x3"), within(1e-4));
    Outcome.of("network", data, "--weights", "count").refused("'id'", "--exclude");
    Outcome.of("network", data, "--weights=count", "--exclude=id", "--lambda=0.1").done();
  }

  @Test
  void readingOptionsOverrideDetection() throws IOException {
    String rows = "sí|no\nno|no\nsí|sí\nno|sí\n".repeat(10);
    Path data = Files.writeString(folder.resolve("odd.txt"), rows, StandardCharsets.ISO_8859_1);
    List<String> reading = List.of("--delimiter", "|", "--encoding", "latin1", "--no-header");
    assertThat(Outcome.of("network", data, reading, "--lambda", 0.1).done().out())
        .contains("40 rows, 2 columns", "'sí'");
  }

  @Test
  void aGpuThatIsNotThereExitsFour() {
    Outcome outcome = Outcome.of(ISING, "--device", "cuda:99", "--out", folder);
    assertThat(outcome.code()).isEqualTo(4);
    assertThat(outcome.err()).containsOnlyOnce("mcprox: ").doesNotContain("\tat ");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void theBarIsDrawnOnATerminalAndMakesWayForText() {
    StringWriter screen = new StringWriter();
    try (Messenger messenger = new Messenger(new PrintWriter(screen), false, true)) {
      messenger.show("path", 0.25, "x".repeat(100));
      messenger.onWarning("careful");
    }
    assertThat(screen.toString())
        .matches("\r\\[#{5}-{15}] \\d+ s, path: x+\r {79}\rWarning: careful\\R");
  }
}
