package org.mcprox.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.fit.GradientMethod;
import org.mcprox.internal.Workers;
import org.mcprox.io.Table;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.design.FormulaDesign;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.mixed.internal.exact.ExactLikelihood;
import org.mcprox.penalty.Box;
import org.mcprox.penalty.ElasticNet;
import org.mcprox.penalty.GroupLasso;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;

class MixedTest {
  private static final Clusters DATA = Clusters.usual();
  private static final String FORMULA = "y ~ x + arm + noise + (1|g)";

  private static MixedFit unpenalized(Table table, String formula) {
    return Mixed.formula(table, formula).lambda(0).fit();
  }

  /**
   * The answers are those of lme4 1.1.31 with nAGQ = 25. The sampled fit's limit is five times its
   * tolerance.
   */
  @ParameterizedTest
  @CsvSource({"EXACT, 0.0002", "MCMC, 0.04"})
  void agreesWithLme4(GradientMethod method, double error) {
    MixedFit fit =
        Mixed.formula(DATA.table(), "y ~ x * arm + offset(noise/2) + (1|g)")
            .lambda(0)
            .gradient(method)
            .fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.summary().gradient()).isEqualTo(method);
    assertThat(Clusters.estimates(fit))
        .containsExactly(
            new double[] {-0.36804, 0.83627, 0.93035, 0.41593, 0.29556, 0.21138}, within(error));
    assertThat(Clusters.errors(fit))
        .containsExactly(
            new double[] {0.24785, 0.23741, 0.28485, 0.28352, 0.33060, 0.33214}, within(error / 2));
    assertThat(fit.random().get(0).sd(0)).isCloseTo(1.07895, within(error));
    assertThat(Clusters.logLikelihood(fit)).isCloseTo(-285.55313, within(error / 2));
  }

  @Test
  void withNoRandomTermAgreesWithRsGlm() {
    MixedFit fit = unpenalized(DATA.table(), "y ~ x + arm");
    assertThat(Clusters.estimates(fit))
        .containsExactly(new double[] {-0.31235, 0.76907, 0.74704, 0.46003}, within(1e-4));
    assertThat(Clusters.errors(fit))
        .containsExactly(new double[] {0.17677, 0.11142, 0.24294, 0.24361}, within(1e-4));
    assertThat(Clusters.logLikelihood(fit)).isCloseTo(-299.35784, within(1e-4));
  }

  /**
   * Each of 600 intervals is a 95% one, so the count is within 22 of 570 but once in 2000 times.
   */
  @Test
  void intervalsCoverAsOftenAsTheySay() {
    int covered = 0;
    for (int seed = 0; seed < 300; seed++) {
      MixedFit fit =
          Mixed.formula(new Clusters(seed, 80, 4, 2).table(), "y ~ x + arm + (1|g)")
              .lambda(0)
              .threads(1)
              .fit();
      covered += fit.coefficient("x").lower() < 1 && 1 < fit.coefficient("x").upper() ? 1 : 0;
      Coefficient intercept = fit.coefficient("(Intercept)");
      covered += intercept.lower() < -0.5 && -0.5 < intercept.upper() ? 1 : 0;
    }
    assertThat(covered).isBetween(548, 592);
  }

  @ParameterizedTest
  @CsvSource({"1e-9, 0", "1e12, 0", "3, 2000", "1, 1e9"})
  void unitsAndOriginsChangeNothing(double scale, double origin) {
    MixedFit plain = unpenalized(DATA.table(), "y ~ x + (1|g)");
    MixedFit moved = unpenalized(DATA.with(row -> origin + scale * DATA.x[row]), "y ~ z + (1|g)");
    Coefficient slope = plain.coefficient("x");
    assertThat(moved.summary().warnings()).isEmpty();
    assertThat(moved.coefficient("z").estimate() * scale).isCloseTo(slope.estimate(), within(1e-4));
    assertThat(moved.coefficient("z").standardError() * scale)
        .isCloseTo(slope.standardError(), within(1e-5));
    Coefficient intercept = moved.coefficient("(Intercept)");
    assertThat(intercept.estimate() + origin * moved.coefficient("z").estimate())
        .isCloseTo(plain.coefficient("(Intercept)").estimate(), within(1e-4));
    double far =
        Math.hypot(
            plain.coefficient("(Intercept)").standardError(),
            origin / scale * slope.standardError());
    assertThat(intercept.standardError()).isCloseTo(far, withinPercentage(0.1));
  }

  @Test
  void aCorrelatedSlopeNeedsNoCentring() {
    MixedFit plain = unpenalized(DATA.table(), "y ~ x + (1 + x|g)");
    MixedFit years = unpenalized(DATA.with(row -> 2000 + 3 * DATA.x[row]), "y ~ z + (1 + z|g)");
    assertThat(years.summary().converged()).isTrue();
    assertThat(Clusters.logLikelihood(years))
        .isCloseTo(Clusters.logLikelihood(plain), within(1e-3));
    assertThat(3 * years.random().get(0).sd(1))
        .isCloseTo(plain.random().get(0).sd(1), within(0.01));
  }

  @Test
  void countsFitAsTheirRowsDo() {
    int[] successes = new int[180];
    int[] trials = new int[180];
    for (int row = 0; row < DATA.y.length; row++) {
      int cell = DATA.group[row] * 3 + DATA.arm[row].charAt(0) - 'a';
      successes[cell] += DATA.y[row];
      trials[cell]++;
    }
    Table cells =
        Table.builder()
            .add("s", successes)
            .add("n", trials)
            .add("g", IntStream.range(0, 180).map(cell -> cell / 3).toArray())
            .add("arm", IntStream.range(0, 180).map(cell -> cell % 3).toArray())
            .build();
    MixedFit counts = Mixed.formula(cells, "cbind(s, n - s) ~ factor(arm) + (1|g)").lambda(3).fit();
    MixedFit rows = Mixed.formula(DATA.table(), "y ~ arm + (1|g)").lambda(3).fit();
    assertThat(Clusters.estimates(counts)).containsExactly(Clusters.estimates(rows), within(1e-5));
  }

  /** With every group alike, the groups differ less than chance allows. */
  @ParameterizedTest
  @EnumSource(names = {"EXACT", "MCMC"})
  void aZeroStandardDeviationIsReportedAsZero(GradientMethod method) {
    Table alike =
        Table.builder()
            .add("y", IntStream.range(0, 120).map(i -> i % 3 / 2).toArray())
            .add("g", IntStream.range(0, 120).map(i -> i / 6).toArray())
            .build();
    MixedFit fit = Mixed.formula(alike, "y ~ 1 + (1|g)").gradient(method).fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.random().get(0).sd(0)).isZero();
    assertThat(fit.coefficients().get(0).standardError())
        .isCloseTo(Math.sqrt(9.0 / 240), within(0.003));
    assertThat(fit.describe()).contains("boundary");
  }

  @Test
  void aSmallStandardDeviationIsNotLostAtZero() {
    int positive = 0;
    for (int seed = 0; seed < 40; seed++) {
      Clusters data = new Clusters(seed, 20, 10, 0.25);
      // Zero is a minimum exactly when the groups' squared residuals fall short of their variance.
      double mean = Arrays.stream(data.y).average().orElseThrow();
      double excess =
          IntStream.range(0, 20)
              .mapToDouble(
                  g ->
                      Math.pow(Arrays.stream(data.y, 10 * g, 10 * g + 10).sum() - 10 * mean, 2)
                          - 10 * mean * (1 - mean))
              .sum();
      double sd = unpenalized(data.table(), "y ~ (1|g)").random().get(0).sd(0);
      assertThat(Math.abs(excess) < 1 || (sd > 0) == (excess > 0)).as("seed %d", seed).isTrue();
      positive += sd > 0 ? 1 : 0;
    }
    assertThat(positive).isBetween(10, 35);
  }

  @ParameterizedTest
  @CsvSource({"true, 1", "true, 0.4", "false, 0.7", "true, 0"})
  void thePenalizedFitMeetsItsOptimalityConditions(boolean standardize, double alpha) {
    Table table = DATA.with(row -> 40 + 10 * DATA.x[row]);
    String formula = "y ~ z + arm + noise + (1|g)";
    MixedFit fit =
        Mixed.formula(table, formula)
            .lambda(40)
            .alpha(alpha)
            .standardize(standardize)
            .unpenalized("armc")
            .fit();
    MixedData data = FormulaDesign.build(table, formula, Family.BINOMIAL, null).data();
    double[] gradient = gradient(data, fit);
    for (int j = 0; j < data.fixed(); j++) {
      double sd = Moments.of(data.columns()[j], data.trials()).sd();
      double scale = j == 0 || j == 3 ? 0 : standardize ? sd : 1;
      double beta = fit.coefficients().get(j).estimate();
      double pull =
          gradient[j]
              + 40 * (1 - alpha) * scale * scale * beta
              + 40 * alpha * scale * Math.signum(beta);
      assertThat(Math.abs(pull)).isLessThan(beta == 0 ? 40 * alpha * scale : 0.01);
      assertThat(fit.coefficients().get(j).standardError()).isNaN();
    }
    assertThat(fit.coefficient("noise").estimate() == 0).isEqualTo(alpha > 0);
  }

  @Test
  void takesAnyPenalty() {
    MixedFit lasso = Mixed.formula(DATA.table(), FORMULA).lambda(8).fit();
    MixedFit singles =
        Mixed.formula(DATA.table(), FORMULA)
            .penalty(GroupLasso.of(8, new int[] {0, 1, 2, 3}))
            .fit();
    assertThat(Clusters.estimates(singles))
        .containsExactly(Clusters.estimates(lasso), within(2e-3));
    MixedFit boxed = Mixed.formula(DATA.table(), FORMULA).penalty(Box.of(0.2, 0.5)).fit();
    assertThat(boxed.coefficient("x").estimate()).isEqualTo(0.5);
    assertThat(boxed.coefficient("noise").estimate()).isEqualTo(0.2);
  }

  @Test
  void schedulesStartFromZeroAndOneAndReachTheMinimum() {
    Mixed model = Mixed.formula(DATA.table(), FORMULA).lambda(5);
    MixedFit minimum = model.fit();
    MixedFit first = model.step(Schedule.constant(1e-12)).iterations(1).fit();
    assertThat(Clusters.estimates(first)).containsExactly(new double[5], within(1e-9));
    assertThat(first.random().get(0).sd(0)).isCloseTo(1, within(1e-9));
    MixedFit exact = model.step(Schedule.constant(0.01)).iterations(300).fit();
    assertThat(Clusters.estimates(exact))
        .containsExactly(Clusters.estimates(minimum), within(1e-4));
    assertThat(model.step(Schedule.constant(5)).fit().summary().status())
        .isEqualTo(Status.DIVERGED);
    MixedFit sampled =
        model.step(Schedule.constant(0.01)).batch(Schedule.constant(64)).iterations(150).fit();
    assertThat(sampled.summary().gradient()).isEqualTo(GradientMethod.MCMC);
    assertThat(Clusters.estimates(sampled))
        .containsExactly(Clusters.estimates(minimum), within(0.05));
  }

  /** The first step takes sigma from 1 to below 0, where a projection would leave it for good. */
  @Test
  void aScheduleThatOvershootsZeroDoesNotStickThere() {
    Mixed model = Mixed.formula(new Clusters(4, 60, 20, 0.5).table(), "y ~ 1 + (1|g)").lambda(0);
    double sd = model.fit().random().get(0).sd(0);
    MixedFit fit = model.step(Schedule.power(0.06, -0.7)).iterations(300).fit();
    assertThat(sd).isGreaterThan(0.2);
    assertThat(fit.random().get(0).sd(0)).isCloseTo(sd, within(1e-3));
  }

  /** A rotation of Z's columns is the same model, but is no longer a grouping factor. */
  @Test
  void matricesFitAsTheFormulaDoes() {
    Clusters data = new Clusters(3, 6, 30, 1);
    double[][] x =
        Arrays.stream(data.x).mapToObj(value -> new double[] {1, value}).toArray(double[][]::new);
    double[][] rotated = new double[x.length][6];
    for (int row = 0; row < x.length; row++) {
      int group = data.group[row];
      rotated[row][group] = 0.6;
      rotated[row][group ^ 1] = group % 2 == 0 ? 0.8 : -0.8;
    }
    MixedFit formula = Mixed.formula(data.table(), "y ~ x + (1|g)").lambda(2).alpha(0.5).fit();
    MixedFit groups =
        Mixed.logistic(data.y, x, Loadings.groups(data.group)).penalty(ElasticNet.of(2, 0.5)).fit();
    MixedFit dense = Mixed.logistic(data.y, x, rotated).penalty(ElasticNet.of(2, 0.5)).fit();
    assertThat(Clusters.estimates(groups))
        .containsExactly(Clusters.estimates(formula), within(1e-9));
    assertThat(Clusters.estimates(dense))
        .containsExactly(Clusters.estimates(formula), within(0.06));
    assertThat(Clusters.logLikelihood(dense))
        .isCloseTo(Clusters.logLikelihood(formula), within(0.2));
    assertThat(dense.model().predict(x, Loadings.dense(rotated)).probabilities())
        .containsExactly(formula.model().predict(data.table()).probabilities(), within(0.02));
  }

  private static double[] gradient(MixedData data, MixedFit fit) {
    double[] theta = Arrays.copyOf(Clusters.estimates(fit), data.dimension());
    theta[data.fixed()] = fit.random().get(0).sd(0);
    try (Workers workers = new Workers(1)) {
      Monitor monitor = new Monitor(SolverSettings.automatic(0.03, 1));
      return new ExactLikelihood(data, workers, monitor, Integer::toString)
          .gradient(SparseVector.dense(theta), 0, 0)
          .values();
    }
  }
}
