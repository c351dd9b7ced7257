package org.mcprox.backend.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.backend.internal.ExactPolyaGamma;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.internal.Workers;

/** The twins against each other at awkward sizes, and the strips against the true density. */
class RowKernelsTest {
  private static float[] predictors(int count) {
    Random random = new Random(count);
    float[] z = new float[count];
    for (int at = 0; at < count; at++) {
      z[at] = (float) (random.nextGaussian() * (at % 7 == 0 ? 40 : 3));
    }
    return z;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 15, 16, 17, 511, 513, 3001})
  void theTwinsGiveTheSameBits(int count) {
    float[] z = predictors(count);
    float[] centred = new float[count];
    float[] trials = new float[count];
    Arrays.fill(centred, 0.5f);
    Arrays.fill(trials, 3);
    float[][][] out = new float[2][4][count];
    RowKernels[] twins = {RowKernels.SCALAR, VectorRowKernels.instance()};
    for (int twin = 0; twin < 2; twin++) {
      new PolyaGammaSampler().draw(twins[twin], z, 0, count, 5, out[twin][0]);
      twins[twin].residuals(z, centred, trials, 0, count, out[twin][1], out[twin][2], out[twin][3]);
    }
    assertThat(out[1]).isDeepEqualTo(out[0]);
    for (int row = 0; row < count; row++) {
      double p = 1 / (1 + Math.exp(-z[row]));
      assertThat((double) out[0][1][row]).isCloseTo(2 - 3 * p, within(1e-6));
      assertThat((double) out[0][3][row]).isCloseTo(3 * p * (1 - p), within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 8, 1029})
  void theTwinsAgreeOnProducts(int rows) {
    Random random = new Random(rows);
    double[][] vectors = new double[6][];
    Arrays.setAll(vectors, v -> random.doubles(rows).toArray());
    double[][][] products = new double[2][6][3];
    try (Workers workers = new Workers(1)) {
      int[] columns = {0, 2, 5};
      CrossProducts.multiply(RowKernels.SCALAR, workers, vectors, columns, vectors, products[0]);
      CrossProducts.multiply(
          VectorRowKernels.instance(), workers, vectors, columns, vectors, products[1]);
    }
    for (int v = 0; v < vectors.length; v++) {
      assertThat(products[1][v]).containsExactly(products[0][v], within(1e-10));
    }
  }

  /**
   * A foot above the density, or a roof below it, would bias draws too little for a test to see.
   */
  @Test
  void everyStripBracketsEveryDensityOfItsCell() {
    for (int cell = 0; cell < PolyaGammaStrips.CELLS; cell++) {
      for (double end : new double[] {Math.max(0, cell - 0.5), cell + 0.5}) {
        double z = end / PolyaGammaStrips.CELLS_PER_UNIT;
        double highestFoot = 0;
        double lowestRoof = Double.POSITIVE_INFINITY;
        int first = cell << (PolyaGammaStrips.STRIP_BITS + 1);
        float[] table = PolyaGammaStrips.TABLE;
        for (int at = first; at < first + 510 && table[at + 2] > table[at]; at += 2) {
          double width = (double) table[at + 2] - table[at];
          for (double x : new double[] {table[at], table[at] + width / 2, table[at + 2]}) {
            double area = width * (x == 0 ? 0 : ExactPolyaGamma.density(z, x));
            lowestRoof = Math.min(lowestRoof, 1 / area);
            highestFoot = Math.max(highestFoot, table[at + 1] == 0 ? 0 : table[at + 1] / area);
          }
        }
        // Some one multiple of the density must lie between all feet and all roofs.
        assertThat(highestFoot).as("z = %s", z).isBetween(200.0, lowestRoof);
      }
    }
  }

  @Test
  void portableFunctionsMatchTheJdks() {
    for (double x = -699.7; x < 700; x += 0.173) {
      assertThat(PortableMath.exp(x) / Math.exp(x)).isCloseTo(1, within(2e-13));
      assertThat(PortableMath.log(Math.exp(x))).isCloseTo(x, within(2e-13));
    }
    assertThat(PortableMath.exp(Double.NaN)).isNaN();
    assertThat(PortableMath.exp(Double.NEGATIVE_INFINITY)).isZero();
  }
}
