package org.mcprox.solver.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.mcprox.solver.internal.blocks.BlockProx;

/** Holds the proximal step in a diagonal metric to its optimality condition. */
class BlockProxTest {
  @Test
  void meetsTheOptimalityConditionFromAnyGuess() {
    Random random = new Random(1);
    int zeros = 0;
    for (int trial = 0; trial < 500; trial++) {
      BlockProx prox = new BlockProx(0.5 + 6 * random.nextDouble(), random.nextDouble());
      float[] steps = new float[9];
      float[] before = new float[9];
      double force = 0;
      for (int k = 0; k < 9; k++) {
        steps[k] = (float) Math.exp(0.7 * random.nextGaussian());
        before[k] = (float) random.nextGaussian();
        force += Math.pow(before[k] / steps[k], 2);
      }
      float[] after = before.clone();
      float norm =
          prox.apply(
              after,
              steps,
              1,
              Float.MAX_VALUE,
              trial % 2 * 3 * random.nextFloat(),
              new float[2][after.length]);
      assertThat(norm == 0).isEqualTo(Math.sqrt(force) <= prox.lambda());
      zeros += norm == 0 ? 1 : 0;
      for (int k = 0; k < 9 && norm > 0; k++) {
        double pull = after[k] * (prox.ridge() + prox.lambda() / norm);
        assertThat((double) (before[k] - after[k]) / steps[k])
            .isCloseTo(pull, within(0.01 * prox.lambda()));
      }
    }
    assertThat(zeros).isBetween(100, 400);
  }
}
