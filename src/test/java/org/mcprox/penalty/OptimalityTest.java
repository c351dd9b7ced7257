package org.mcprox.penalty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * x = prox(v) exactly when (v - x) / step is a subgradient of g at x. Each test spells out its
 * penalty's subdifferential, on seeded random inputs.
 */
class OptimalityTest {
  private static final int CASES = 300;
  private static final double SLACK = 1e-9;

  private final Random random = new Random(1);

  @Test
  void lassoMeetsItsCondition() {
    for (int i = 0; i < CASES; i++) {
      double[] weights = {0, 1, 2, random.nextDouble(), 5};
      Prox prox = prox(Lasso.of(0.7, weights), weights.length);
      for (int j = 0; j < weights.length; j++) {
        assertSubgradientOfAbs(prox.slope[j], prox.x[j], 0.7 * weights[j]);
      }
    }
  }

  @Test
  void elasticNetMeetsItsCondition() {
    for (int i = 0; i < CASES; i++) {
      double alpha = i < 2 ? i : random.nextDouble();
      double[] scales = {0, 1, 3, random.nextDouble()};
      Prox prox = prox(ElasticNet.of(0.8, alpha, scales), scales.length);
      for (int j = 0; j < scales.length; j++) {
        double ridge = 0.8 * (1 - alpha) * scales[j] * scales[j] * prox.x[j];
        assertSubgradientOfAbs(prox.slope[j] - ridge, prox.x[j], 0.8 * alpha * scales[j]);
      }
    }
  }

  @Test
  void boxPushesOnlyFromItsWalls() {
    for (int i = 0; i < CASES; i++) {
      Prox prox = prox(Box.of(-0.5, 1).around(Lasso.of(0.3)), 6);
      for (int j = 0; j < 6; j++) {
        assertThat(prox.x[j]).isBetween(-0.5, 1.0);
        if (prox.x[j] == 1 || prox.x[j] == -0.5) {
          assertThat(prox.slope[j] * Math.signum(prox.x[j])).isGreaterThan(0.3 - SLACK);
        } else {
          assertSubgradientOfAbs(prox.slope[j], prox.x[j], 0.3);
        }
      }
    }
    assertThat(Box.of(new double[] {0}, new double[] {1}).value(new double[] {2})).isInfinite();
  }

  @Test
  void groupLassoMeetsItsCondition() {
    int zeroGroups = 0;
    for (int i = 0; i < CASES; i++) {
      Prox prox = prox(GroupLasso.of(1.5, new int[] {7, 2, -1, 7, 2}), 5);
      assertThat(prox.slope[2]).isZero();
      for (int first = 0; first < 2; first++) {
        double norm = Math.hypot(prox.x[first], prox.x[first + 3]);
        zeroGroups += norm == 0 ? 1 : 0;
        assertThat(Math.hypot(prox.slope[first], prox.slope[first + 3])).isLessThan(1.5 + SLACK);
        for (int j = first; norm > 0 && j < 5; j += 3) {
          assertThat(prox.slope[j]).isCloseTo(1.5 * prox.x[j] / norm, within(SLACK));
        }
      }
    }
    assertThat(zeroGroups).isBetween(1, 2 * CASES - 1);
  }

  /** The multiplier of each difference follows from the one before, within an interval. */
  @Test
  void fusedLassoMeetsItsCondition() {
    for (int i = 0; i < CASES; i++) {
      double sparsity = i % 2 * random.nextDouble();
      double fusion = 2 * random.nextDouble();
      int size = 1 + random.nextInt(30);
      Prox prox = prox(FusedLasso.of(sparsity, fusion), size);
      double low = 0;
      double high = 0;
      for (int j = 0; j < size; j++) {
        low += (prox.x[j] == 0 ? -1 : Math.signum(prox.x[j])) * sparsity - prox.slope[j];
        high += (prox.x[j] == 0 ? 1 : Math.signum(prox.x[j])) * sparsity - prox.slope[j];
        double jump = j + 1 < size ? prox.x[j + 1] - prox.x[j] : 0;
        double limit = j + 1 < size ? fusion : 0;
        low = Math.max(low, jump > SLACK ? limit : -limit);
        high = Math.min(high, jump < -SLACK ? -limit : limit);
        assertThat(low).isLessThan(high + 1e-7);
      }
    }
  }

  @Test
  void valuesFollowTheFormulas() {
    double[] x = {3, -4, 0};
    assertThat(Lasso.of(2).value(x)).isEqualTo(14);
    assertThat(ElasticNet.of(2, 0.5).value(x)).isEqualTo(7 + 12.5);
    assertThat(GroupLasso.of(2, new int[] {0, 0, 1}).value(x)).isEqualTo(10);
    assertThat(FusedLasso.of(1, 2).value(x)).isEqualTo(7 + 22);
  }

  @Test
  void badParametersAreNamed() {
    assertThatThrownBy(() -> Lasso.of(-1)).hasMessageContaining("lambda");
    assertThatThrownBy(() -> ElasticNet.of(1, 2)).hasMessageContaining("alpha");
    assertThatThrownBy(() -> Box.of(1, 0)).hasMessageContaining("empty");
    assertThatThrownBy(() -> Lasso.of(1, new double[2]).value(new double[3]))
        .hasMessageContaining("made for 2 parameters");
  }

  private record Prox(double[] x, double[] slope) {}

  private Prox prox(Penalty penalty, int size) {
    double step = 0.05 + 2 * random.nextDouble();
    double[] input = new double[size];
    Arrays.setAll(input, j -> 2 * random.nextGaussian());
    double[] x = input.clone();
    penalty.prox(x, step);
    double[] slope = new double[size];
    Arrays.setAll(slope, j -> (input[j] - x[j]) / step);
    return new Prox(x, slope);
  }

  private static void assertSubgradientOfAbs(double slope, double x, double weight) {
    if (x == 0) {
      assertThat(Math.abs(slope)).isLessThan(weight + SLACK);
    } else {
      assertThat(slope).isCloseTo(weight * Math.signum(x), within(SLACK));
    }
  }
}
