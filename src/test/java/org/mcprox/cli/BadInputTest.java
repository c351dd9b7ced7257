package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mcprox.cli.FitCommandsTest.ISING;
import static org.mcprox.cli.FitCommandsTest.MIXED;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each kind of bad input gets exit code 2 and a message that names its cause. */
class BadInputTest {
  @TempDir Path folder;

  private Path table(String header, IntFunction<String> row) throws IOException {
    List<String> lines = new ArrayList<>(List.of(header));
    IntStream.range(0, 60).mapToObj(row).forEach(lines::add);
    return Files.write(folder.resolve("data.csv"), lines);
  }

  private Outcome mixed(IntFunction<String> row) throws IOException {
    Path data = table("y,x,g", i -> row.apply(i) + "," + i / 6);
    return Outcome.of("mixed", data, "--formula", "y ~ x + (1|g)", "--lambda", 0);
  }

  @Test
  void aMalformedTable() throws IOException {
    Path ragged = table("a,b,c", i -> i == 40 ? "0,1" : i % 2 + "," + i / 2 % 2 + "," + i / 4 % 2);
    Outcome.of("network", ragged).refused("line 42");
    Outcome.of("network", Files.writeString(ragged, "")).refused("empty");
    Outcome.of("network", folder.resolve("absent.csv")).refused("absent.csv");
  }

  @Test
  void anUnknownColumn() {
    Outcome.of(ISING, "--columns", "x1,x2,x13").refused("'x13'");
    Outcome.of(ISING, "--exclude", "id").refused("'id'");
    Outcome.of(ISING, "--weights", "n").refused("'n'");
    Outcome.of(ISING, "--columns", "x1", "--exclude", "x1").refused("no column");
    Outcome.of(MIXED, "--formula", "y ~ x1 + (1|grup)").refused("'grup'", "'group'");
  }

  @Test
  void aConstantColumn() throws IOException {
    Outcome.of("network", table("a,flat,c", i -> i % 2 + ",1," + i / 2 % 2)).refused("'flat'");
    assertThat(mixed(i -> i % 2 + ",7").err()).contains("'x'", "constant");
  }

  @Test
  void aNumberThatIsNotFinite() throws IOException {
    mixed(i -> i % 2 + "," + (i == 9 ? "Inf" : i * 0.37 % 1)).refused("Inf", "line 11", "'x'");
  }

  @Test
  void aResponseWithOneValue() throws IOException {
    mixed(i -> "1," + i * 0.37 % 1).refused("'y'", "one value");
  }

  @Test
  void completeSeparation() throws IOException {
    mixed(i -> i % 2 + "," + (i % 2 + i * 0.37 % 0.9)).refused("'x'", "separat");
  }

  @Test
  void aDivergingScheduleExitsThreeAndSaysSo() throws IOException {
    for (List<String> command : List.of(ISING, MIXED)) {
      List<String> schedule = List.of("--step=500", "--batch=64", "--iterations=200");
      Outcome outcome = Outcome.of(command, "--lambda=0.01", schedule, "--out", folder);
      assertThat(outcome.code()).as(outcome.err()).isEqualTo(3);
      assertThat(outcome.err()).containsIgnoringCase("diverged").contains("step");
      assertThat(ResultFiles.summary(folder)).contains("\"converged\": false", "diverged");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--lambda=-1|lambda",
        "--lambda=NaN|lambda",
        "--tol=0|tolerance",
        "--threads=0|threads",
        "--max-time=0|time limit",
        "--max-time=NaN|time limit",
        "--step=fast|schedule",
        "--step=0.1|--lambda",
        "--batch=100|--step",
        "--device=tpu|cuda:N",
        "--model=gauss|--model",
        "--delimiter=ab|--delimiter",
        "--encoding=klingon|--encoding",
        "--resume|--out",
        "--lamda=1|--lambda"
      })
  void aBadOption(String option, String cause) {
    Outcome.of(ISING, option).refused(cause);
  }

  @Test
  void anOutputThatCannotBeWrittenIsRefusedBeforeTheInputIsRead() throws IOException {
    Path blocked = Files.writeString(folder.resolve("file"), "").resolve("fit");
    Outcome.of("network", "absent.csv", "--out", blocked).refused("Cannot write", "not a folder");
    Outcome.of("reproduce", "potts", "--out", blocked).refused("Cannot write");
    Outcome.of("sample", "absent", "-n", 1, "--out", folder).refused("is a folder");
  }

  @Test
  void aDamagedOrNewerModel() throws IOException {
    Outcome.of(ISING, "--lambda", 0.05, "--out", folder).done();
    Path file = folder.resolve("model.json");
    String model = Files.readString(file);
    Map<String, String> causes =
        Map.of(
            model.substring(0, model.length() / 2), "damaged",
            model.replace("\"format\": 1", "\"format\": 2"), "format 2",
            model.replace("\"network\"", "\"forest\""), "'forest'");
    Path out = folder.resolve("rows.csv");
    for (Map.Entry<String, String> cause : causes.entrySet()) {
      Files.writeString(file, cause.getKey());
      Outcome.of("sample", folder, "-n", 5, "--out", out).refused(cause.getValue());
      Outcome.of("predict", folder, "examples/ising.csv", "--out", out).refused(cause.getValue());
    }
    assertThat(out).doesNotExist();
  }
}
