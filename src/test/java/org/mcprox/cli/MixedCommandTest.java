package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mcprox.io.Table;
import org.mcprox.mixed.MixedModel;

class MixedCommandTest {
  private static final Path DATA = Path.of("examples/mixed.csv");

  /** The true x4 is too weak here to be worth its parameter, by lme4's BIC too. */
  @Test
  void selectsTermsAndWritesTheFiles(@TempDir Path out) throws IOException {
    Outcome outcome =
        Outcome.of(
                "mixed",
                DATA,
                "--formula",
                "y ~ . + (1|group)",
                "--unpenalized",
                "x1,x2",
                "--out",
                out)
            .done();
    assertThat(outcome.out())
        .contains("Success: y = 1", "unpenalized refit", "selected by EBIC", "(exact)");
    Table coefficients = Table.read(out.resolve("coefficients.csv"));
    assertThat(coefficients.names()).startsWith("term", "estimate", "se").contains("penalized");
    assertThat(
            IntStream.range(0, coefficients.rows())
                .filter(row -> !coefficients.column("se").isMissing(row))
                .mapToObj(coefficients.column("term")::text))
        .containsExactly("(Intercept)", "x1", "x2", "x5", "x8");
    assertThat(Files.readString(out.resolve("random.csv")))
        .startsWith("group,term,sd\ngroup,(Intercept),");
    assertThat(Table.read(out.resolve("effects.csv")).rows()).isEqualTo(60);
  }

  @Test
  void aNameThatSpreadsheetsWouldRunStaysTextAndStillPredicts(@TempDir Path folder)
      throws IOException {
    Path data =
        Files.writeString(
            folder.resolve("data.csv"), Files.readString(DATA).replaceFirst("x5", "=1+1"));
    Path out = folder.resolve("fit");
    Outcome.of(
            "mixed", data, "--formula", "y ~ `=1+1` + (1 + x8|group)", "--lambda", 0, "--out", out)
        .done();
    assertThat(Files.readString(out.resolve("coefficients.csv"))).contains("\n'=1+1,");
    assertThat(Files.readString(out.resolve("correlations.csv"))).contains("group,(Intercept),x8,");
    assertThat(MixedModel.load(out).predict(Table.read(data)).describe())
        .contains("600 conditional");
  }

  @Test
  void badInputGetsOneMessage() {
    Outcome.of("mixed", DATA, "--formula", "y ~ bs(x1) + (1|group)")
        .refused("bs() is not supported");
    Outcome.of("mixed", DATA, "--formula", "y ~ x1 + (1|grup)")
        .refused("'grup'", "Did you mean 'group'");
    Outcome.of("mixed", DATA, "--formula", "y ~ x1 + (1|group)", "--step", "0.01")
        .refused("--lambda");
  }
}
