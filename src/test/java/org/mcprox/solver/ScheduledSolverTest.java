package org.mcprox.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.penalty.Lasso;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.Instruments;
import org.mcprox.solver.internal.SparseVector;

/** The paper's algorithms on a problem with a known minimum. */
class ScheduledSolverTest {
  private static final double[] CENTRE = {2, -1, 0.1, 0, 3, -0.2, 1, 0};
  private static final Lasso LASSO = Lasso.of(0.5);

  /**
   * The mean of F - min F over the first n iterates, times the root of n, must stay level. Each
   * figure is a mean of 20 runs with an error under 3%, so a false alarm is below one in a million.
   */
  @ParameterizedTest
  @EnumSource(names = {"INDEPENDENT", "MARKOV"})
  void aFixedBatchGivesTheRootRate(Sampling sampling) {
    double[] gaps = meanGaps(sampling, Schedule.power(0.5, -0.5), Schedule.constant(4), 3200);
    assertThat(gaps[3199] * Math.sqrt(3200) / (gaps[199] * Math.sqrt(200))).isBetween(0.7, 1.3);
  }

  /** As above, times n / ln n. A rate of 1 / root n would give 2.5. */
  @ParameterizedTest
  @EnumSource(names = {"INDEPENDENT", "MARKOV"})
  void aGrowingBatchGivesTheLogarithmicRate(Sampling sampling) {
    double[] gaps = meanGaps(sampling, Schedule.constant(0.5), Schedule.parse("4+n"), 400);
    assertThat(gaps[399] * 400 / Math.log(400) / (gaps[24] * 25 / Math.log(25)))
        .isBetween(0.6, 1.35);
  }

  @Test
  void exactGradientsReachTheMinimum() {
    NoisyQuadratic oracle = new NoisyQuadratic(CENTRE, 1, 0, 0, Sampling.EXACT);
    Result result =
        ProximalGradient.of(oracle, LASSO)
            .step(Schedule.constant(0.5))
            .iterations(60)
            .minimize(new double[8]);
    assertThat(result.estimate())
        .containsExactly(new double[] {1.5, -0.5, 0, 0, 2.5, 0, 0.5, 0}, within(1e-12));
    assertThat(result.status()).isEqualTo(Status.SCHEDULE_COMPLETED);
    assertThat(result.converged()).isFalse();
    assertThat(result.warnings()).isEmpty();
    assertThat(result.trace()).hasSize(60);
  }

  @Test
  void averagingUsesTheWeights() {
    NoisyQuadratic oracle = new NoisyQuadratic(new double[] {8}, 1, 0, 0, Sampling.EXACT);
    Result result =
        ProximalGradient.of(oracle, Lasso.of(0))
            .step(Schedule.constant(0.5))
            .average(Schedule.parse("n"))
            .iterations(3)
            .minimize(new double[1]);
    assertThat(result.estimate()[0]).isCloseTo((4 + 2 * 6 + 3 * 7) / 6.0, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({
    "0.1*n^-0.7, 10, MARKOV, ''",
    "0.1, 10+n^1.2, MARKOV, ''",
    "0.1*n^-0.5, 10, INDEPENDENT, step^2 / batch",
    "0.1, 10+n, MARKOV, step^2 / batch",
    "0.1*n^-0.4, 10+n^0.5, INDEPENDENT, ''",
    "0.1*n^-0.4, 10+n^0.5, MARKOV, step / batch",
    "0.1*n^-1.5, 10, INDEPENDENT, finite sum",
    "0.01*n^0.5, 10, EXACT, grow without bound"
  })
  void warnsOfBrokenConditions(String step, String batch, Sampling sampling, String warning) {
    List<String> warnings =
        ProximalGradient.of(new NoisyQuadratic(CENTRE, 1, 0, 1, sampling), LASSO)
            .step(Schedule.parse(step))
            .batch(Schedule.parse(batch))
            .iterations(3)
            .minimize(new double[8])
            .warnings();
    assertThat(warnings)
        .hasSize(warning.isEmpty() ? 0 : 1)
        .allMatch(text -> text.contains(warning));
  }

  @ParameterizedTest
  @CsvSource({"3, 1000, ran away", "2.2, 50, swing"})
  void aStepTooLargeIsNamed(double step, int iterations, String symptom) {
    Result result =
        ProximalGradient.of(new NoisyQuadratic(CENTRE, 1, 0, 0, Sampling.EXACT), Lasso.of(0.01))
            .step(Schedule.constant(step))
            .iterations(iterations)
            .minimize(new double[8]);
    assertThat(result.status()).isEqualTo(Status.DIVERGED);
    assertThat(result.verdict()).contains(symptom, "too large");
    assertThat(Arrays.stream(result.estimate())).allMatch(Double::isFinite);
  }

  @Test
  void incompleteSchedulesAreRefused() {
    GradientOracle oracle = new NoisyQuadratic(CENTRE, 1, 0, 1, Sampling.INDEPENDENT);
    assertThatThrownBy(
            () -> ProximalGradient.of(oracle, LASSO).iterations(5).minimize(new double[8]))
        .hasMessageContaining("--step");
    assertThatThrownBy(
            () ->
                ProximalGradient.of(oracle, LASSO)
                    .step(Schedule.constant(1))
                    .minimize(new double[8]))
        .hasMessageContaining("--batch");
  }

  /** From the minimum, so that the start's own term does not hide the rate. */
  private static double[] meanGaps(
      Sampling sampling, Schedule step, Schedule batch, int iterations) {
    double[] gaps = new double[iterations];
    for (int seed = 0; seed < 20; seed++) {
      NoisyQuadratic oracle = new NoisyQuadratic(CENTRE, 1, 0, 1, sampling);
      double[] minimum = CENTRE.clone();
      LASSO.prox(minimum, 1);
      double least = oracle.objective(minimum, LASSO);
      Instruments listener =
          new Instruments() {
            private double sum;

            @Override
            public void onIteration(Progress progress) {}

            @Override
            public void onIterate(Progress progress, SparseVector theta) {
              sum += oracle.objective(theta.toDense(), LASSO) - least;
              gaps[progress.iteration() - 1] += sum / progress.iteration();
            }
          };
      ProximalGradient.of(oracle, LASSO)
          .step(step)
          .batch(batch)
          .iterations(iterations)
          .seed(seed)
          .onProgress(listener)
          .minimize(minimum);
    }
    return gaps;
  }
}
