package org.mcprox.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.penalty.Box;
import org.mcprox.penalty.ElasticNet;
import org.mcprox.penalty.FusedLasso;
import org.mcprox.penalty.GroupLasso;
import org.mcprox.penalty.Lasso;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.Vectors;

/** The automatic solver on a user's oracle, against a minimum found by plain steps. */
class AutomaticSolverTest {
  private static final double[] CENTRE = {2, -1, 0.05, 0, 3, 3, 1, 0, -2, 0.5, 0, 0};
  private static final double ALLOWED = 0.03 * 0.03 / 2;

  static Stream<Penalty> penalties() {
    return Stream.of(
        Lasso.of(20),
        ElasticNet.of(20, 0.5),
        Box.of(-1, 1.5).around(Lasso.of(5)),
        GroupLasso.of(30, new int[] {0, 0, 1, 1, 2, 2, 3, 3, -1, 4, 4, 4}),
        FusedLasso.of(5, 20));
  }

  @ParameterizedTest
  @MethodSource("penalties")
  void exactGradientsGiveTheExactMinimum(Penalty penalty) {
    NoisyQuadratic oracle = new NoisyQuadratic(CENTRE, 100, 0.8, 0, Sampling.EXACT);
    Result result = ProximalGradient.of(oracle, penalty).minimize(new double[12]);
    assertThat(result.converged()).isTrue();
    assertThat(result.estimate()).containsExactly(oracle.minimum(penalty), within(1e-3));
  }

  /** The minimum has theta[1] = 4 at any stiffness. Plain steps cannot reach it at the second. */
  @ParameterizedTest
  @CsvSource({"1e8, true", "1e14, false"})
  void unevenScalesAreSolvedOrAdmitted(double stiffness, boolean solved) {
    GradientOracle oracle =
        new GradientOracle() {
          @Override
          public void gradient(double[] theta, int samples, RandomGenerator random, double[] out) {
            out[0] = stiffness * (theta[0] - 1);
            out[1] = theta[1] - 5;
          }

          @Override
          public Sampling sampling() {
            return Sampling.EXACT;
          }
        };
    Result result =
        ProximalGradient.of(oracle, GroupLasso.of(1, new int[] {0, 1})).minimize(new double[2]);
    assertThat(result.converged()).isEqualTo(solved);
    assertThat(Math.abs(result.estimate()[1] - 4) < 1e-3).isEqualTo(solved);
  }

  /**
   * The claimed gap is an expectation, so the mean of 20 runs is held to 1.5 times it. With at
   * least 100 degrees of freedom, a sound rule fails that less than once in a thousand.
   */
  @ParameterizedTest
  @MethodSource("penalties")
  void theToleranceIsMetOnAverage(Penalty penalty) {
    NoisyQuadratic oracle = new NoisyQuadratic(CENTRE, 100, 0.8, 100, Sampling.INDEPENDENT);
    double[] minimum = oracle.minimum(penalty);
    double gap = 0;
    for (int seed = 0; seed < 20; seed++) {
      Result result = ProximalGradient.of(oracle, penalty).seed(seed).minimize(new double[12]);
      assertThat(result.converged()).isTrue();
      gap +=
          (oracle.objective(result.estimate(), penalty) - oracle.objective(minimum, penalty)) / 20;
    }
    assertThat(gap).isBetween(0.0, 1.5 * ALLOWED * Vectors.nonZeros(minimum));
  }

  /** Four times the allowed gap is exceeded by chance less than once in ten thousand. */
  @Test
  void markovSamplesAreHandled() {
    NoisyQuadratic oracle = new NoisyQuadratic(CENTRE, 100, 0.5, 20, Sampling.MARKOV);
    Lasso lasso = Lasso.of(20);
    double[] minimum = oracle.minimum(lasso);
    Result result = ProximalGradient.of(oracle, lasso).minimize(new double[12]);
    assertThat(result.converged()).isTrue();
    assertThat(oracle.objective(result.estimate(), lasso) - oracle.objective(minimum, lasso))
        .isLessThan(4 * ALLOWED * Vectors.nonZeros(minimum));
  }

  @Test
  void aSteepExponentialIsReachedFromFarAway() {
    GradientOracle poisson =
        exact((theta, gradient) -> gradient[0] = 50 * (Math.exp(theta[0]) - 1000));
    for (double start : new double[] {-8, 25}) {
      Result result = ProximalGradient.of(poisson, Lasso.of(0)).minimize(new double[] {start});
      assertThat(result.converged()).isTrue();
      assertThat(result.estimate()[0]).isCloseTo(Math.log(1000), within(1e-4));
    }
  }

  @Test
  void anUnboundedProblemDoesNotConverge() {
    Result result =
        ProximalGradient.of(exact((theta, gradient) -> gradient[0] = -1), Lasso.of(0.5))
            .minimize(new double[1]);
    assertThat(result.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(result.verdict()).contains("parameter 0", "infinity");
  }

  @Test
  void aGradientThatIsNotANumberIsNamed() {
    Result result =
        ProximalGradient.of(exact((theta, gradient) -> gradient[1] = Double.NaN), Lasso.of(1))
            .minimize(new double[2]);
    assertThat(result.status()).isEqualTo(Status.DIVERGED);
    assertThat(result.verdict()).contains("parameter 1");
  }

  @Test
  void hopelessNoiseIsAdmitted() {
    Result result =
        ProximalGradient.of(
                new NoisyQuadratic(CENTRE, 100, 0, 1e6, Sampling.INDEPENDENT), Lasso.of(0))
            .minimize(new double[12]);
    assertThat(result.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(result.verdict()).contains("too noisy");
  }

  @Test
  void cancellingReturnsTheEstimateSoFar() {
    Cancellation cancellation = new Cancellation();
    Result result =
        ProximalGradient.of(
                new NoisyQuadratic(CENTRE, 100, 0, 100, Sampling.INDEPENDENT), Lasso.of(1))
            .cancellation(cancellation)
            .onProgress(progress -> cancellation.cancel())
            .minimize(new double[12]);
    assertThat(result.status()).isEqualTo(Status.CANCELLED);
    assertThat(result.iterations()).isEqualTo(1);
    result.estimate()[4] = 0;
    assertThat(result.estimate()[4]).isGreaterThan(1);
  }

  private static GradientOracle exact(BiConsumer<double[], double[]> function) {
    return new GradientOracle() {
      @Override
      public void gradient(double[] theta, int samples, RandomGenerator random, double[] gradient) {
        function.accept(theta, gradient);
      }

      @Override
      public Sampling sampling() {
        return Sampling.EXACT;
      }
    };
  }
}
