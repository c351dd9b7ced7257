package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.jr.ob.JSON;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;

/** {@code reproduce} and {@code bench}, on small problems. */
class ExperimentCommandsTest {
  @TempDir Path folder;

  /** A column's value in the last row of a solver. */
  private double end(String solver, String column) {
    Table means = Table.read(folder.resolve("means.csv"));
    int row = means.rows() - 1;
    while (!solver.equals(means.column("solver").text(row))) {
      row--;
    }
    return means.column(column).number(row);
  }

  @Test
  void thePapersPottsSolversStopShortOfTheMinimumThatTheAutomaticOneReaches() {
    Outcome.of("reproduce", "potts", "--p", 50, "--repeats", 2, "--out", folder).done();
    assertThat(end("Solver 1", "samples"))
        .isCloseTo(end("Solver 2", "samples"), withinPercentage(6));
    assertThat(end("Solver 2", "iteration")).isEqualTo(250);
    assertThat(end("Solver 1", "error_last")).isZero();
    assertThat(end("Solver 1", "error_minimum")).isGreaterThan(end("Solver 2", "error_minimum"));
    assertThat(end("Solver 2", "error_minimum")).isGreaterThan(0.03);
    assertThat(end("Automatic", "error_minimum")).isLessThan(0.015);
    Table runs = Table.read(folder.resolve("runs.csv"));
    assertThat(runs.column("repeat").levels()).containsExactly("1", "2");
    assertThat(Arrays.stream(Columns.numbers(runs, "gap"))).allMatch(gap -> gap > 0);
    assertThat(folder.resolve("report.html")).isNotEmptyFile();
  }

  @Test
  void theMixedAlgorithmsRankAsInThePaper() throws IOException {
    Outcome.of("reproduce", "mixed", "--p", 200, "--repeats", 1, "--out", folder).done();
    assertThat(end("Algo 3", "gap")).isPositive().isLessThan(end("Algo 4", "gap"));
    assertThat(end("Automatic", "gap")).isBetween(0.0, 0.02);
    assertThat(Table.read(folder.resolve("supports.csv")).column("solver").levels())
        .hasSize(8)
        .contains("Truth", "Minimum", "Algo 5");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ising", "mixed", "protein"})
  void benchGivesItsFiguresAsJson(String problem) throws IOException {
    String json =
        Outcome.of("bench", problem, "--p=8", "--n=300", "--tol=0.3", "--json").done().out();
    Map<String, Object> fields = JSON.std.mapFrom(json);
    Map<?, ?> solver = (Map<?, ?>) ((List<?>) fields.get("solvers")).get(0);
    assertThat(fields.get("problem")).asString().contains("300");
    assertThat(solver.get("status")).isEqualTo("converged");
    assertThat(((Number) solver.get("rate")).doubleValue()).isPositive();
    assertThat((Map<?, ?>) solver.get("phases")).hasSizeGreaterThan(2);
    assertThat(((Number) solver.get("hostSeconds")).doubleValue())
        .isStrictlyBetween(0.0, ((Number) solver.get("seconds")).doubleValue());
    assertThat(solver.get("launches")).isNull();
    assertThat(((Number) fields.get("peakHeapBytes")).longValue()).isPositive();
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void benchRunsAPeerOnTheSameDataAndSaysWhenItFails() throws IOException {
    String script =
        """
        #!/bin/sh
        [ "$(wc -l <"$1")" -eq 251 ] && [ "$2 $3 $4" = "20 2 none" ] || { echo misused >&2; exit 9; }
        printf 'from,to,weight\\nx1,x2,1e9\\nx1,x3,1e9\\n'
        echo '9 sweeps, 0.1 site updates/ns, 123.45 s' >&2
        """;
    Path peer = Files.writeString(folder.resolve("peer"), script);
    Outcome.of("bench", "potts", "--peer", peer).refused("not a program");
    assertThat(peer.toFile().setExecutable(true)).isTrue();
    assertThat(Outcome.of("bench", "potts", "--p=10", "--tol=0.3", "--peer", peer).done().out())
        .contains("Solver 2", "site updates a second", "123.450 s", "differ by 100.00%");
    Outcome.of("bench", "ising", "--p=4", "--tol=0.3", "--peer", peer).refused("code 9", "misused");
  }
}
