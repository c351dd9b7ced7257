package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcprox.backend.DeviceException;
import picocli.CommandLine;

/** Help, version, completion, and how failures are told. */
class MainTest {
  private static Stream<CommandLine> all(CommandLine command) {
    return Stream.concat(
        Stream.of(command), command.getSubcommands().values().stream().flatMap(MainTest::all));
  }

  @Test
  void everyHelpPageHasExamples() {
    for (CommandLine command : all(Main.parser()).toList()) {
      List<String> path = List.of(command.getCommandSpec().qualifiedName().split(" "));
      assertThat(Outcome.of(path.subList(1, path.size()), "--help").done().out())
          .contains("Usage: " + String.join(" ", path), "Examples:", "  mcprox ");
    }
  }

  @Test
  void theManualNamesEveryOption() throws IOException {
    String manual = Files.readString(Path.of("docs/commands.md"));
    assertThat(all(Main.parser()).flatMap(command -> command.getCommandSpec().options().stream()))
        .map(option -> option.longestName())
        .allMatch(name -> Pattern.compile(name + "[` \\]]").matcher(manual).find());
  }

  @Test
  void versionIsThatOfTheBuild() throws IOException {
    String version = Outcome.of("--version").done().out().strip().replace("mcprox ", "");
    assertThat(Files.readString(Path.of("pom.xml")))
        .containsPattern("<artifactId>mcprox</artifactId>\\s+<version>" + version + "<");
  }

  @Test
  void onlyTheCommandThatIsRunIsLoaded() {
    assertThat(Main.parser("simulate", "ising").getSubcommands()).containsOnlyKeys("simulate");
  }

  @Test
  void theWarmUpRunsEveryKindOfFit(@TempDir Path folder) throws IOException {
    WarmUp.run(folder);
    assertThat(List.of("ising", "mixed", "family"))
        .allMatch(fit -> Files.exists(folder.resolve(fit).resolve("model.json")));
  }

  @Test
  void completionKnowsCommandsAndOptions() {
    assertThat(Outcome.of("completion").done().out())
        .contains("complete -F", "simulate", "--burn-in");
  }

  @Test
  void mistypedWordsGetASuggestion() {
    Outcome.of().refused("name one of", "simulate");
    Outcome.of("simulte").refused("'simulte'", "simulate");
    Outcome.of("simulate").refused("potts, ising, mixed");
    Outcome.of("simulate", "ising", "--p", "many").refused("--p", "'many'");
  }

  @Test
  void eachKindOfFailureHasItsCodeAndOneLine() {
    Map<Throwable, String> expected =
        Map.of(
            new DeviceException("no driver"), "4 mcprox: no driver",
            new UncheckedIOException(new NoSuchFileException("a.csv")), "2 mcprox: a.csv: ",
            new OutOfMemoryError(), "2 mcprox: out of memory");
    expected.forEach(
        (thrown, start) -> {
          StringWriter err = new StringWriter();
          int code = Failure.report(thrown, new PrintWriter(err));
          assertThat(code + " " + err).startsWith(start).hasLineCount(1);
        });
  }

  @Test
  void simulateRefusesImpossibleSizes(@TempDir Path folder) {
    List<Object> out = List.of("--out", folder.resolve("a.csv"));
    Outcome.of("simulate", "ising", "--p", 1, "--n", 5, out).refused("nodes", "not 1");
    Outcome.of("simulate", "potts", "--p", 60000, "--n", 60000, out).refused("rows");
    Outcome.of("simulate", "mixed", "--p", 3, "--n", 4, out).refused("groups", "not 5");
    assertThat(folder).isEmptyDirectory();
  }
}
