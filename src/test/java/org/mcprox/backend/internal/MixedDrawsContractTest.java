package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The bare draws against their exact distributions. Each check has a false-alarm rate below 1e-6:
 * five standard errors, or a Kolmogorov distance of 2.7 / sqrt(n).
 */
class MixedDrawsContractTest {
  private static final int DRAWS = 60_000;

  private static MixedChains open(Backend backend) {
    return backend.mixedChains(
        new MixedChains.Shape(
            new double[0][], new double[1], new int[1], new int[] {1}, List.of(), 1));
  }

  private static float[] draw(MixedChains chains, int trials, float z, int count, long stream) {
    int[] counts = new int[count];
    float[] tilts = new float[count];
    float[] draws = new float[count];
    Arrays.fill(counts, trials);
    Arrays.fill(tilts, z);
    chains.drawPolyaGamma(counts, tilts, stream, draws);
    return draws;
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void polyaGammaHasItsDistributionFunctionForEveryZ(Backend backend) {
    float[] tilts = {
      0, 1e-30f, 0.03f, -0.7f, 1.53f, 3.1f, -6, 15.96f, 15.98f, 40, 178, -2e3f, 1e6f
    };
    try (MixedChains chains = open(backend)) {
      for (float z : tilts) {
        float[] draws = draw(chains, 1, z, DRAWS, Float.floatToIntBits(z));
        double[] exact = ExactPolyaGamma.distribution(z, draws);
        assertThat(kolmogorov(exact)).as("z = %s", z).isLessThan(2.7);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void polyaGammaSumsHaveTheirMeanAndLaplaceTransform(Backend backend) {
    try (MixedChains chains = open(backend)) {
      for (int trials : new int[] {2, 7, 700}) {
        for (float z : new float[] {0, -2.5f, 30}) {
          float[] draws = draw(chains, trials, z, DRAWS / trials + 500, trials + (long) z);
          double mean = trials * ExactPolyaGamma.mean(z);
          assertMean(draws, x -> x, mean);
          double rate = 1 / mean;
          double ratio = Math.cosh(z / 2.0) / Math.cosh(Math.sqrt(z * z / 4 + rate / 2));
          assertMean(draws, x -> Math.exp(-rate * x), Math.pow(ratio, trials));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void extremeArgumentsNeitherHangNorSpillOver(Backend backend) {
    float infinity = Float.POSITIVE_INFINITY;
    float[] z = {Float.NaN, infinity, -infinity, 1, 1e30f, -Float.MAX_VALUE, 1e12f, 1};
    int[] trials = {1, 1, 3, 0, 1, 1, 2, 1};
    float[] draws = new float[z.length];
    try (MixedChains chains = open(backend)) {
      chains.drawPolyaGamma(trials, z, 1, draws);
    }
    assertThat(draws[0]).isNaN();
    assertThat(Arrays.copyOfRange(draws, 1, 4)).containsOnly(0f);
    assertThat(draws[4] * 2e30).isBetween(0.999, 1.001);
    assertThat(draws[5]).isBetween(0f, 1e-37f);
    assertThat(draws[6] * 1e12).isBetween(0.999, 1.001);
    assertThat(draws[7]).isBetween(1e-3f, 10f);
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void drawsRepeatWithTheirStreamAndAreOtherwiseUncorrelated(Backend backend) {
    try (MixedChains chains = open(backend)) {
      float[] first = draw(chains, 1, 0, DRAWS, 5);
      float[] second = draw(chains, 1, 0, DRAWS, 6);
      assertThat(Arrays.equals(first, draw(chains, 1, 0, DRAWS, 5))).isTrue();
      for (int lag : new int[] {0, 1, 2, 16, 32, 512}) {
        for (float[] other : lag == 0 ? List.of(second) : List.of(first, second)) {
          float[] products = new float[DRAWS - lag];
          for (int at = 0; at < products.length; at++) {
            products[at] = (first[at] - 0.25f) * (other[at + lag] - 0.25f);
          }
          assertMean(products, x -> x, 0);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void gaussianDrawsAreStandardNormal(Backend backend) {
    float[] draws = new float[400_001];
    try (MixedChains chains = open(backend)) {
      chains.drawGaussian(9, draws);
    }
    assertMean(draws, x -> x, 0);
    assertMean(draws, x -> x * x, 1);
    assertMean(draws, x -> x * x * x * x, 3);
    assertMean(draws, x -> Math.cos(3 * x), Math.exp(-4.5));
    assertMean(draws, x -> x < -1 ? 1 : 0, 0.15865525393145707);
    assertMean(draws, x -> Math.abs(x) > 3.7 ? 1 : 0, 2.1559946695477e-4);
  }

  private static double kolmogorov(double[] sortedProbabilities) {
    int n = sortedProbabilities.length;
    double largest = 0;
    for (int at = 0; at < n; at++) {
      largest = Math.max(largest, Math.abs(sortedProbabilities[at] - (at + 0.5) / n));
    }
    return largest * Math.sqrt(n);
  }

  private static void assertMean(float[] draws, DoubleUnaryOperator function, double expected) {
    double sum = 0;
    double squares = 0;
    for (float draw : draws) {
      double error = function.applyAsDouble(draw) - expected;
      sum += error;
      squares += error * error;
    }
    assertThat(sum / Math.sqrt(squares - sum * sum / draws.length)).isBetween(-5.0, 5.0);
  }
}
