package org.mcprox.mixed.internal.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.internal.Workers;
import org.mcprox.io.Table;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.design.FormulaDesign;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

class ExactLikelihoodTest {
  private static final int ROWS = 24;

  /** Outer groups of 12 rows, inner groups of 3, and rows in no order. */
  private static Table table(int trials) {
    Random random = new Random(trials);
    double[][] rows = new double[ROWS][];
    for (int i = 0; i < ROWS; i++) {
      int inner = i % 8;
      int successes = inner == 0 ? 0 : inner == 1 ? trials : random.nextInt(trials + 1);
      rows[i] =
          new double[] {
            successes,
            trials - successes,
            inner,
            inner % 2,
            random.nextGaussian(),
            random.nextDouble()
          };
    }
    return Table.of(List.of("s", "f", "g", "h", "x", "w"), rows);
  }

  static Stream<Arguments> models() {
    return Stream.of(
        Arguments.of("1", 1, new double[0], 1e-12),
        Arguments.of("(1|g)", 1, new double[] {0.01}, 1e-7),
        Arguments.of("(1|g)", 1, new double[] {1}, 1e-6),
        Arguments.of("(1|g)", 1, new double[] {4}, 1e-6),
        Arguments.of("(1|g)", 1, new double[] {-12}, 1e-6),
        Arguments.of("(1|g)", 50, new double[] {4}, 1e-6),
        Arguments.of("(0 + x|g)", 3, new double[] {2}, 1e-6),
        Arguments.of("(1 + x|g)", 1, new double[] {3, -1, 1.5}, 1e-4),
        Arguments.of("(1 + x||g)", 4, new double[] {1, 0.5}, 1e-4),
        Arguments.of("(1|g) + (0 + w|g)", 1, new double[] {2, 2}, 1e-4),
        Arguments.of("(1|h/g)", 1, new double[] {4, 1.5}, 1e-4),
        Arguments.of("(1|h) + (1|g)", 4, new double[] {2, 0.3}, 1e-4),
        Arguments.of("(1|h) + (1 + x|g)", 1, new double[] {1, 1, 0.5, 0.7}, 1e-3),
        Arguments.of("(1 + x + w|g)", 1, new double[] {1, 0.3, 0.8, -0.5, 0.2, 1}, 1e-3));
  }

  @ParameterizedTest
  @MethodSource("models")
  void agreesWithAFineFixedGrid(String random, int trials, double[] factors, double error) {
    MixedData data = data(random, trials);
    double[] theta = theta(factors);
    try (Workers workers = new Workers(2)) {
      ExactLikelihood exact = likelihood(data, workers);
      FixedGrid grid = new FixedGrid(data, theta);
      assertThat(exact.logLikelihood(theta, 0, 0).value())
          .isCloseTo(grid.logLikelihood(), within(error));
      MixedLikelihood.Effects effects = exact.effects(theta, 0);
      for (int term = 0; term < data.terms().size(); term++) {
        assertThat(effects.means()[term]).containsExactly(grid.means(term), within(100 * error));
        assertThat(effects.sds()[term]).containsExactly(grid.sds(term), within(100 * error));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void gradientAndInformationAreTheDerivatives(
      String random, int trials, double[] factors, double error) {
    MixedData data = data(random, trials);
    double[] theta = theta(factors);
    double step = Math.max(1e-4, Math.sqrt(error));
    try (Workers workers = new Workers(1)) {
      ExactLikelihood exact = likelihood(data, workers);
      double[] gradient = exact.gradient(SparseVector.dense(theta), 0, 0).values();
      double[][] information = exact.information(theta, Vectors.range(theta.length), 0);
      for (int j = 0; j < theta.length; j++) {
        double slope = 0;
        double[] curvature = new double[theta.length];
        // Central differences of the fourth order.
        for (int steps : new int[] {-2, -1, 1, 2}) {
          double weight = Math.signum(steps) * (Math.abs(steps) == 1 ? 8 : -1) / (12 * step);
          double[] moved = theta.clone();
          moved[j] += steps * step;
          Vectors.add(curvature, weight, exact.gradient(SparseVector.dense(moved), 0, 0).values());
          slope += weight * exact.lastValue();
        }
        assertThat(gradient[j]).isCloseTo(slope, within(0.1 * step));
        assertThat(information[j]).containsExactly(curvature, within(0.5 * step));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "(1|g) + (1|factor(s)), crossed",
    "(1 + x * w|g), at most 3",
    "(1 + x|h) + (1 + x|g), single effect"
  })
  void saysWhatItCannotIntegrate(String random, String cause) {
    assertThat(ExactLikelihood.obstacle(data(random, 2)).orElseThrow()).contains(cause);
  }

  private static MixedData data(String random, int trials) {
    return FormulaDesign.build(
            table(trials), "cbind(s, f) ~ x + offset(w) + " + random, Family.BINOMIAL, null)
        .data();
  }

  private static double[] theta(double[] factors) {
    return DoubleStream.concat(DoubleStream.of(-1.5, 0.7), Arrays.stream(factors)).toArray();
  }

  private static ExactLikelihood likelihood(MixedData data, Workers workers) {
    assertThat(ExactLikelihood.obstacle(data)).isEmpty();
    return new ExactLikelihood(
        data, workers, new Monitor(SolverSettings.automatic(0.03, 1)), Integer::toString);
  }
}
