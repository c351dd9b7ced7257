package org.mcprox.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.Table;
import org.mcprox.solver.Schedule;

/** Covariates far from zero, and counts far above one. */
class MixedScalesTest {
  /** The sampled fit's limits are over five times its tolerance. */
  @ParameterizedTest
  @CsvSource({"EXACT, 2000, 0.002", "EXACT, 1000000, 0.002", "MCMC, 2000, 0.05"})
  void shiftingARandomSlopeChangesNothing(GradientMethod method, double shift, double error) {
    Clusters data = Clusters.usual();
    Random random = new Random(1);
    double[] slopes = random.doubles(60, -2, 2).toArray();
    Arrays.setAll(
        data.y,
        row ->
            random.nextDouble()
                        * (1
                            + StrictMath.exp(-slopes[row / 8] * data.x[row] - slopes[59 - row / 8]))
                    < 1
                ? 1
                : 0);
    Table table = data.with(row -> shift + data.x[row]);
    MixedFit centred = Mixed.formula(table, "y ~ x + (x|g)").lambda(0).fit();
    MixedFit shifted = Mixed.formula(table, "y ~ x + (z|g)").lambda(0).gradient(method).fit();
    assertThat(shifted.summary().converged()).isTrue();
    assertThat(Clusters.logLikelihood(shifted))
        .isCloseTo(Clusters.logLikelihood(centred), within(error));
    assertThat(shifted.random().get(0).sd(1))
        .isCloseTo(centred.random().get(0).sd(1), within(error));
    assertThat(shifted.random().get(0).conditionalSd(0, 1))
        .isCloseTo(centred.random().get(0).conditionalSd(0, 1), within(2 * error));
    assertThat(shifted.model().predict(table).probabilities())
        .containsExactly(centred.model().predict(table).probabilities(), within(2 * error));
  }

  /**
   * With such counts each group's line is known, so a mean's error is the lines' sd over root n.
   */
  @Test
  void hugeCountsLeaveTheErrorsOfAMeanOverGroups() {
    Random random = new Random(2);
    int[] group = new int[120];
    int[] hits = new int[120];
    double[] x = new double[120];
    double[] line = new double[2];
    for (int row = 0; row < 120; row++) {
      line = row % 4 == 0 ? new double[] {random.nextGaussian(), random.nextGaussian() / 2} : line;
      group[row] = row / 4;
      x[row] = row % 4 - 1.5;
      hits[row] = (int) (1e6 / (1 + StrictMath.exp(-line[0] - line[1] * x[row])));
    }
    Table table = Table.builder().add("g", group).add("k", hits).add("x", x).build();
    MixedFit fit = Mixed.formula(table, "cbind(k, 1000000 - k) ~ x + (x|g)").lambda(0).fit();
    for (int term = 0; term < 2; term++) {
      assertThat(Clusters.errors(fit)[term])
          .isCloseTo(fit.random().get(0).sd(term) / Math.sqrt(30), withinPercentage(1));
    }
  }

  @Test
  void aScheduleThatWasNotCheckedGetsNoStandardErrors() {
    MixedFit fit =
        Mixed.formula(Clusters.usual().table(), "y ~ x + (1|g)")
            .lambda(0)
            .step(Schedule.constant(1e-6))
            .iterations(3)
            .fit();
    assertThat(fit.coefficient("x").standardError()).isNaN();
    assertThat(fit.explanation()).contains("not known to be at the maximum");
  }
}
