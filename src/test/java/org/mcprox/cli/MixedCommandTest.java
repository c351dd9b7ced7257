package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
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
        .startsWith("group,term,sd,lower,upper\ngroup,(Intercept),");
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

  /**
   * The figures are lme4 1.1.31's with 25 nodes, and the interval is a root of its profiled
   * deviance.
   */
  @Test
  void inferenceAgreesWithLme4(@TempDir Path folder) throws IOException {
    Path small = folder.resolve("small");
    Path large = folder.resolve("large");
    Path other = folder.resolve("other");
    assertThat(
            Outcome.of(
                    "mixed",
                    DATA,
                    "--formula",
                    "y ~ x5 + x8 + (1|group)",
                    "--lambda",
                    0,
                    "--out",
                    small)
                .done()
                .out())
        .contains("AIC 560.6, BIC 578.2");
    Table random = Table.read(small.resolve("random.csv"));
    assertThat(random.column("lower").number(0)).isCloseTo(0.87351, within(1e-3));
    assertThat(random.column("upper").number(0)).isCloseTo(1.70463, within(1e-3));
    assertThat(Table.read(small.resolve("coefficients.csv")).column("p").number(0))
        .isCloseTo(0.67765, within(1e-3));
    assertThat(Table.read(small.resolve("covariance.csv")).column("x5").number(0))
        .isCloseTo(-0.001785, within(1e-5));
    Outcome.of(
            "mixed",
            DATA,
            "--formula",
            "y ~ x5 + x8 + x4 + (1|group)",
            "--lambda",
            0,
            "--out",
            large)
        .done();
    assertThat(Outcome.of("compare", large, small).done().out())
        .containsPattern("large .* 3.78 +1 +0.052\n");
    Outcome.of("mixed", DATA, "--formula", "x1 > 0 ~ x5 + (1|group)", "--lambda", 0, "--out", other)
        .done();
    Outcome.of("compare", small, other).refused("not fits to the same data");
    Outcome.of("mixed", DATA, "--formula", "y ~ x5 + (1|group)", "--lambda", 3, "--out", other)
        .done();
    Outcome.of("compare", small, other).refused("--lambda 0");
  }

  @Test
  void proportionsNeedTheirTrials(@TempDir Path folder) throws IOException {
    Path data =
        Files.writeString(folder.resolve("polls.csv"), "share,n\n0.15,21\n0.85,40\n0.15,20\n");
    assertThat(Outcome.of("mixed", data, "--formula", "share ~ 1").done().err())
        .contains("--trials");
    Outcome fitted = Outcome.of("mixed", data, "--formula", "share ~ .", "--trials", "n").done();
    assertThat(fitted.err()).contains("In 1 row,", "rounded");
    assertThat(fitted.out()).contains(String.format(Locale.ROOT, "%.4g", Math.log(40.0 / 41)));
    Outcome.of("mixed", data, "--formula", "n ~ 1", "--family", "gaussian").refused("lme4");
  }
}
