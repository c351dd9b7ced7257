package org.mcprox.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.InputException;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.internal.Streams;
import org.mcprox.io.Table;

/**
 * Poisson and negative binomial fits against the textbook densities on a fixed grid, and all
 * families' intervals.
 */
class CountsTest {
  private static final String FORMULA = "y ~ x + offset(log(t)) + (1|g)";
  private static final double SLOPE = 0.4;
  private static final double SD = 0.7;
  private static final int SHAPE = 2;

  private static Table simulate(Family family, long seed, int groups, double intercept) {
    Random random = new Random(Streams.child(seed, 0));
    double[][] rows = new double[6 * groups][];
    double effect = 0;
    for (int row = 0; row < rows.length; row++) {
      effect = row % 6 == 0 ? SD * random.nextGaussian() : effect;
      double x = random.nextGaussian();
      double time = 0.5 + random.nextDouble();
      double mean = time * Math.exp(intercept + SLOPE * x + effect);
      mean *=
          family == Family.NEGBIN
              ? -Math.log(random.nextDouble() * random.nextDouble()) / SHAPE
              : 1;
      double y =
          family == Family.BINOMIAL ? successes(mean / (1 + mean), random) : poisson(mean, random);
      rows[row] = new double[] {y, x, time, row / 6, row % 6, row, random.nextGaussian()};
    }
    return Table.of(List.of("y", "x", "t", "g", "h", "row", "noise"), rows);
  }

  private static double successes(double chance, Random random) {
    return random.doubles(4).filter(draw -> draw < chance).count();
  }

  private static double poisson(double mean, Random random) {
    if (mean > 1e4) {
      return Math.rint(mean + Math.sqrt(mean) * random.nextGaussian());
    }
    int count = 0;
    for (double time = -Math.log(random.nextDouble());
        time < mean;
        time -= Math.log(random.nextDouble())) {
      count++;
    }
    return count;
  }

  private static Mixed model(Table table, Family family) {
    return Mixed.formula(
            table,
            family == Family.BINOMIAL ? FORMULA.replace("y ~", "cbind(y, 4 - y) ~") : FORMULA,
            family)
        .lambda(0);
  }

  /** At the intercept, the slope, the sd and the dispersion. */
  private static double byGrid(Table table, double[] at) {
    double sum = 0;
    for (int first = 0; first < table.rows(); first += 6) {
      double integral = 0;
      for (double u = -7; u < 7; u += 0.02) {
        double log = -u * u / 2;
        for (int row = first; row < first + 6; row++) {
          double y = table.column("y").number(row);
          double mean =
              table.column("t").number(row)
                  * Math.exp(at[0] + at[1] * table.column("x").number(row) + at[2] * u);
          double r = at[3];
          log +=
              -LogGamma.value(y + 1)
                  + (Double.isInfinite(r)
                      ? y * Math.log(mean) - mean
                      : LogGamma.value(y + r)
                          - LogGamma.value(r)
                          + y * Math.log(mean / (mean + r))
                          + r * Math.log(r / (mean + r)));
        }
        integral += Math.exp(log) * 0.02 / Math.sqrt(2 * Math.PI);
      }
      sum += Math.log(integral);
    }
    return sum;
  }

  private static double[] parameters(MixedFit fit) {
    return new double[] {
      Clusters.estimates(fit)[0],
      Clusters.estimates(fit)[1],
      fit.random().get(0).sd(0),
      fit.model().dispersion()
    };
  }

  @ParameterizedTest
  @EnumSource(names = {"POISSON", "NEGBIN"})
  void quadratureFindsTheMaximumAndItsCurvature(Family family) {
    Table table = simulate(family, 1, 15, 2.5);
    MixedFit fit = model(table, family).fit();
    double[] best = parameters(fit);
    assertThat(Clusters.logLikelihood(fit)).isCloseTo(byGrid(table, best), within(1e-6));
    int size = family == Family.NEGBIN ? 4 : 3;
    DMatrixRMaj information = new DMatrixRMaj(size, size);
    for (int i = 0; i < size; i++) {
      assertThat(moved(table, best, i, 1, i, 0))
          .isCloseTo(moved(table, best, i, -1, i, 0), within(1e-4));
      for (int j = 0; j <= i; j++) {
        information.set(
            i,
            j,
            (moved(table, best, i, 1, j, -1)
                    + moved(table, best, i, -1, j, 1)
                    - moved(table, best, i, 1, j, 1)
                    - moved(table, best, i, -1, j, -1))
                / 4e-6);
        information.set(j, i, information.get(i, j));
      }
    }
    CommonOps_DDRM.invert(information);
    assertThat(fit.covariance()[0])
        .containsExactly(new double[] {information.get(0, 0), information.get(0, 1)}, within(2e-5));
    assertThat(fit.covariance()[1][1]).isCloseTo(information.get(1, 1), withinPercentage(0.2));
    if (family == Family.NEGBIN) {
      assertThat(Math.log(fit.dispersionInterval().upper() / best[3]) * best[3] / 1.96)
          .isCloseTo(Math.sqrt(information.get(3, 3)), withinPercentage(0.2));
    }
  }

  private static double moved(Table table, double[] from, int i, int first, int j, int second) {
    double[] to = from.clone();
    to[i] += 1e-3 * first;
    to[j] += 1e-3 * second;
    return byGrid(table, to);
  }

  /** Five times the tolerance, for a false-alarm rate under 1e-4 in all. */
  @ParameterizedTest
  @CsvSource({"POISSON, -1", "POISSON, 19", "NEGBIN, 0.5", "NEGBIN, 17"})
  void samplingAgreesWithQuadrature(Family family, double intercept) {
    Table table = simulate(family, 2, 25, intercept);
    MixedFit exact = model(table, family).gradient(GradientMethod.EXACT).fit();
    MixedFit sampled = model(table, family).gradient(GradientMethod.MCMC).fit();
    assertThat(sampled.summary().converged() && exact.summary().converged()).isTrue();
    for (int j = 0; j < 2; j++) {
      assertThat(Clusters.estimates(sampled)[j])
          .isCloseTo(Clusters.estimates(exact)[j], within(0.2 * Clusters.errors(exact)[j]));
      assertThat(Clusters.errors(sampled)[j])
          .isCloseTo(Clusters.errors(exact)[j], withinPercentage(6));
    }
    assertThat(Clusters.logLikelihood(sampled))
        .isCloseTo(Clusters.logLikelihood(exact), within(0.025));
    if (family == Family.NEGBIN) {
      assertThat(sampled.dispersionInterval().upper())
          .isCloseTo(exact.dispersionInterval().upper(), withinPercentage(8));
    }
  }

  /**
   * A true rate of 94% falls five standard errors short with a chance of about 1e-5, for each of
   * seven.
   */
  @ParameterizedTest
  @EnumSource(Family.class)
  void intervalsCover(Family family) {
    int runs = Integer.getInteger("mcprox.designs", 100);
    double[] covered = new double[3];
    for (int run = 0; run < runs; run++) {
      MixedFit fit = model(simulate(family, 100 + run, 40, 0.7), family).threads(1).fit();
      covered[0] +=
          Math.abs(fit.coefficient("x").estimate() - SLOPE)
                  < 1.96 * fit.coefficient("x").standardError()
              ? 1
              : 0;
      covered[1] +=
          fit.isProfiled() && fit.sdInterval(0, 0).lower() < SD && SD < fit.sdInterval(0, 0).upper()
              ? 1
              : 0;
      covered[2] +=
          family != Family.NEGBIN
                  || (fit.dispersionInterval().lower() < SHAPE
                      && SHAPE < fit.dispersionInterval().upper())
              ? 1
              : 0;
    }
    System.out.println(
        family + ": of " + runs + " intervals, " + Arrays.toString(covered) + " cover");
    assertThat(Arrays.stream(covered).min().orElseThrow())
        .isGreaterThan(0.94 * runs - 5 * Math.sqrt(0.056 * runs));
  }

  @Test
  void tooMuchAndTooLittleDispersionAreTold() {
    Table spread = simulate(Family.NEGBIN, 3, 30, 2);
    assertThat(model(spread, Family.POISSON).fit().summary().warnings())
        .singleElement()
        .asString()
        .contains("overdispersed", "negbin");
    assertThat(
            Mixed.formula(spread, FORMULA + " + (1|row)", Family.POISSON)
                .lambda(0)
                .fit()
                .summary()
                .warnings())
        .isEmpty();
    Table even =
        Table.of(
            List.of("y", "x", "t", "g"),
            IntStream.range(0, 60)
                .mapToObj(row -> new int[] {5 + row / 6 + row % 2, row % 3, 1, row / 6})
                .toArray(int[][]::new));
    MixedFit fit = model(even, Family.NEGBIN).fit();
    assertThat(fit.summary().warnings()).singleElement().asString().contains("poisson is enough");
    assertThat(fit.model().dispersion()).isInfinite();
    assertThat(Clusters.logLikelihood(fit))
        .isCloseTo(Clusters.logLikelihood(model(even, Family.POISSON).fit()), within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({"EBIC, y ~ x + noise + (1|g) + (1|h)", "CV, y ~ x + noise + (1|g)"})
  void selectsAndPredictsMeans(Selection selection, String formula, @TempDir Path folder) {
    MixedFit fit =
        Mixed.formula(simulate(Family.NEGBIN, 4, 30, 1), formula, Family.NEGBIN)
            .select(selection)
            .fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.coefficient("x").estimate()).isCloseTo(SLOPE, within(0.3));
    assertThat(fit.coefficient("x").pValue()).isNaN();
    fit.save(folder);
    MixedModel model = MixedModel.load(folder);
    double variance = model.random().stream().mapToDouble(term -> term.sd(0) * term.sd(0)).sum();
    assertThat(model.dispersion()).isEqualTo(fit.model().dispersion());
    assertThat(
            model.predict(Table.of(List.of("x", "noise", "g", "h"), new int[][] {{0, 0, 99, 99}}))
                .means()[0])
        .isCloseTo(Math.exp(Clusters.estimates(fit)[0] + variance / 2), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "I(y - 1) ~ x; not negative",
        "I(y + 0.5) ~ x; lme4",
        "I(0 * y) ~ x; 0 in every row",
        "cbind(y, y) ~ x; Leave out cbind",
        "I(y * (h > 0)) ~ factor(h > 0); separation"
      })
  void badCountsAreRefused(String formula, String message) {
    assertThatThrownBy(
            () ->
                Mixed.formula(simulate(Family.POISSON, 5, 10, 0), formula, Family.POISSON)
                    .lambda(0)
                    .fit())
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
