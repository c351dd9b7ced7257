package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.PortableMath;

/**
 * Random points and weights that integrate any function without bias, and one that is near a
 * standard normal density with little variance. The weights are divided by (2 pi)^(d / 2).
 *
 * <p>In a few dimensions the points are a randomly shifted lattice (Cranley and Patterson, 1976)
 * under the logistic quantile function. In more they are a mirrored pair of Gaussian draws, now and
 * then from a wider one. Either way the tails are heavy enough for a skewed posterior.
 */
final class Nodes {
  static final int LARGEST_LATTICE = 6;

  /** By dimension: the points of a Korobov lattice, and its multiplier. */
  private static final int[] SIZES = {1, 10, 55, 101, 307, 307, 307};

  private static final int[] MULTIPLIERS = {1, 1, 34, 40, 42, 42, 42};
  private static final double LOGISTIC_SCALE = 0.9;
  private static final double LOG_NORMAL_CONSTANT = 0.9189385332046727;
  private static final double WIDE_SHARE = 0.1;

  final int dimension;
  final int count;

  /** [node][coordinate]. */
  final double[] points;

  final double[] logWeights;
  private final boolean lattice;

  Nodes(int dimension, int largestLattice) {
    this.dimension = dimension;
    lattice = dimension <= largestLattice;
    count = count(dimension, largestLattice);
    points = new double[count * dimension];
    logWeights = new double[count];
  }

  static int count(int dimension, int largestLattice) {
    return dimension <= largestLattice ? SIZES[dimension] : 2;
  }

  void draw(Deviates random) {
    if (lattice) {
      shiftLattice(random);
    } else {
      drawPair(random);
    }
  }

  private void shiftLattice(Deviates random) {
    double scale = dimension > 2 ? 0.7 : LOGISTIC_SCALE;
    double constant = dimension * (PortableMath.log(scale) - LOG_NORMAL_CONSTANT);
    Arrays.fill(logWeights, constant - PortableMath.log(count));
    double width = 1.0 / count;
    int generator = 1;
    for (int a = 0; a < dimension; a++) {
      int cell = (int) (random.uniform() * count);
      double within = random.uniform();
      for (int node = 0; node < count; node++) {
        double below = PortableMath.log((cell + within) * width);
        double above = PortableMath.log((count - 1 - cell + (1 - within)) * width);
        points[node * dimension + a] = scale * (below - above);
        logWeights[node] -= below + above;
        cell += cell + generator >= count ? generator - count : generator;
      }
      generator = generator * MULTIPLIERS[dimension] % count;
    }
  }

  private void drawPair(Deviates random) {
    double wide = 1 + 1.5 / Math.sqrt(dimension);
    double scale = random.uniform() < WIDE_SHARE ? wide : 1;
    double squares = 0;
    for (int a = 0; a < dimension; a++) {
      points[a] = scale * random.gaussian();
      points[dimension + a] = -points[a];
      squares += points[a] * points[a];
    }
    double logRatio = squares / 2 * (1 - 1 / (wide * wide)) - dimension * PortableMath.log(wide);
    double mixture = 1 - WIDE_SHARE + WIDE_SHARE * PortableMath.exp(logRatio);
    Arrays.fill(logWeights, squares / 2 - PortableMath.log(2 * mixture));
  }
}
