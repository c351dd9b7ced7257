package org.mcprox.mixed.internal.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.internal.Workers;

class GramTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 32, 33, 70})
  void isTheSumOfWeightedProducts(int size) {
    SplittableRandom random = new SplittableRandom(size);
    double[][] columns = new double[size][];
    Arrays.setAll(columns, j -> random.doubles(603).toArray());
    double[] centres = random.doubles(size).toArray();
    double[] weights = random.doubles(603, -0.2, 1).map(weight -> Math.max(0, weight)).toArray();
    try (Workers workers = new Workers(2)) {
      double[][] gram = Gram.weighted(columns, centres, weights, workers);
      for (int j = 0; j < size; j++) {
        double[] expected = new double[size];
        for (int k = 0; k < size; k++) {
          for (int row = 0; row < weights.length; row++) {
            expected[k] +=
                weights[row] * (columns[j][row] - centres[j]) * (columns[k][row] - centres[k]);
          }
        }
        assertThat(gram[j]).containsExactly(expected, within(1e-10));
      }
    }
  }
}
