package org.mcprox.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.fit.Designs;
import org.mcprox.fit.FitSummary;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.internal.Streams;
import org.mcprox.io.Table;
import org.mcprox.penalty.Lasso;
import org.mcprox.solver.Cancellation;

/** The designs are seeded, so no test here can give a false alarm unless the search changes. */
class MixedSearchTest {
  private static final double SLACK = 0.25;

  /** Columns x1 ... in groups, of which the first four may matter. */
  private record Design(Table table, int columns) {
    /** By its number: group-level columns, correlated ones, interactions, or all three at once. */
    static Design of(int number, int columns) {
      Random random = new Random(Streams.child(7, number));
      int kind = number % 4;
      int groups = 20 + 10 * random.nextInt(4);
      int size = kind == 0 ? 50 : 15;
      double[][] x = new double[columns][groups * size];
      int[] y = new int[groups * size];
      double[] beta =
          kind == 0
              ? new double[] {0.7, 0.5, 0.5, 0}
              : kind == 2 ? new double[] {0.6, -0.5, 0.7, 0.4} : new double[] {0.6, 0.5, -0.9, 0.8};
      double effect = 0;
      for (int row = 0; row < y.length; row++) {
        effect = row % size == 0 ? 0.6 * random.nextGaussian() : effect;
        double eta = effect - 0.3;
        for (int j = 0; j < columns; j++) {
          double fresh =
              kind % 2 == 1 && j > 0 && (kind == 1 || j % 3 == 1)
                  ? 0.8 * x[j - 1][row] + 0.6 * random.nextGaussian()
                  : random.nextGaussian();
          boolean ofGroup = kind % 3 == 0 && j % 2 == 0 && row % size > 0;
          x[j][row] =
              kind >= 2 && j % 3 == 2
                  ? (1 + x[j - 1][row]) * (1 + x[j - 2][row]) / 2
                  : ofGroup ? x[j][row - 1] : fresh;
          eta += j < beta.length ? beta[j] * x[j][row] : 0;
        }
        y[row] = random.nextDouble() * (1 + StrictMath.exp(-eta)) < 1 ? 1 : 0;
      }
      Table.Builder builder =
          Table.builder()
              .add("y", y)
              .add("g", IntStream.range(0, y.length).map(row -> row / size).toArray());
      IntStream.range(0, columns).forEach(j -> builder.add("x" + (j + 1), x[j]));
      return new Design(builder.build(), columns);
    }

    double criterion(int subset) {
      String terms =
          IntStream.range(0, Integer.SIZE)
              .filter(j -> (subset >> j & 1) == 1)
              .mapToObj(j -> " + x" + (j + 1))
              .collect(Collectors.joining());
      MixedFit fit = Mixed.formula(table, "y ~ 1" + terms + " + (1|g)").lambda(0).fit();
      return Designs.ebic(
          Clusters.logLikelihood(fit), Integer.bitCount(subset), 2, table.rows(), columns);
    }

    Mixed model() {
      return Mixed.formula(table, "y ~ . + (1|g)");
    }
  }

  @Test
  void isNoWorseThanTheTruth() {
    Designs.assertMost(
        8,
        number -> {
          Design design = Design.of(number, number % 8 == 4 ? 200 : 30);
          MixedFit fit =
              design
                  .model()
                  .gradient(number % 5 == 1 ? GradientMethod.MCMC : GradientMethod.AUTO)
                  .fit();
          return Designs.criterion(fit) < design.criterion(number % 4 == 0 ? 7 : 15) + SLACK;
        });
  }

  @Test
  void findsTheBestOfAllSubsets() {
    Designs.assertMost(
        4,
        number -> {
          Design design = Design.of(1000 + number, 6);
          return Designs.criterion(design.model().fit())
              < IntStream.range(0, 64).mapToDouble(design::criterion).min().orElseThrow() + SLACK;
        });
  }

  @ParameterizedTest
  @EnumSource
  void aGroupLevelColumnThatTheLassoTakesLateIsKept(Selection selection) {
    MixedFit fit = Design.of(0, 30).model().select(selection).fit();
    assertThat(fit.coefficient("x1").estimate()).isCloseTo(0.7, within(0.4));
  }

  /** Two large studies agree closely, and eight small ones differ: sd 0.6 is a lower maximum. */
  @ParameterizedTest
  @EnumSource(names = {"EXACT", "MCMC"})
  void theHigherOfTwoMaximaIsReported(GradientMethod method) {
    Table table =
        Table.builder()
            .add("study", IntStream.range(0, 10).toArray())
            .add("k", new int[] {250, 251, 1, 8, 2, 9, 2, 8, 2, 9})
            .add("rest", new int[] {750, 749, 19, 12, 18, 11, 18, 12, 18, 11})
            .build();
    double atZero =
        Clusters.logLikelihood(Mixed.formula(table, "cbind(k, rest) ~ 1").lambda(0).fit());
    MixedFit fit =
        Mixed.formula(table, "cbind(k, rest) ~ 1 + (1|study)").gradient(method).lambda(0).fit();
    assertThat(fit.random().get(0).sd(0)).isZero();
    assertThat(Clusters.logLikelihood(fit)).isCloseTo(atZero, within(0.01));
  }

  @Test
  void aLikelihoodThatRisesWithoutEndIsNotCalledConverged() {
    Random random = new Random(3);
    int[] treated = IntStream.range(0, 240).map(row -> row % 12 < 2 ? 1 : 0).toArray();
    int[] y =
        IntStream.range(0, 240)
            .map(row -> treated[row] == 1 ? row / 12 % 2 : random.nextInt(2))
            .toArray();
    Table table =
        Table.builder()
            .add("y", y)
            .add("treated", treated)
            .add("g", IntStream.range(0, 240).map(row -> row / 12).toArray())
            .build();
    FitSummary summary =
        Mixed.formula(table, "y ~ treated + (0 + treated|g)")
            .lambda(0)
            .gradient(GradientMethod.MCMC)
            .tolerance(0.1)
            .fit()
            .summary();
    assertThat(summary.converged()).isFalse();
    assertThat(summary.verdict()).contains("rises without end", "'g'");
  }

  @Test
  void aCheckpointOfAnotherPenaltyIsRefused(@TempDir Path folder) {
    Cancellation cancellation = new Cancellation();
    Supplier<Mixed> model =
        () -> Mixed.formula(Clusters.usual().table(), "y ~ x + noise + (1|g)").resume(folder);
    model
        .get()
        .penalty(Lasso.of(1))
        .cancellation(cancellation)
        .onProgress(progress -> cancellation.cancel())
        .fit();
    assertThatThrownBy(() -> model.get().penalty(Lasso.of(50)).fit())
        .hasMessageContaining("other penalty");
    assertThat(model.get().penalty(Lasso.of(1)).fit().summary().converged()).isTrue();
  }
}
