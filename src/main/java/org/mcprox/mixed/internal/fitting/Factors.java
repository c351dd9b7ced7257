package org.mcprox.mixed.internal.fitting;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Workers;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.exact.Gram;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** Where the random terms' factors L start, and how large their entries count as. */
final class Factors {
  /** No data support effects with a standard deviation this large on the predictor's scale. */
  static final double LARGEST_SD = 30;

  /** A diagonal entry below this share of its start is near the stationary point at zero. */
  private static final double NEAR_ZERO = 0.25;

  private static final double USUAL_TAU = 0.7;
  private static final int MANY_GROUPS = 200;

  /** No group of a like size holds more than this many times the mean information. */
  private static final double LIKE_SIZE = 4;

  private final MixedData data;

  /** Theta with beta at zero, and each effect adding about 1 to the predictor's variance. */
  private final double[] start;

  /** For each term, the mean over rows of z z'. */
  private final List<double[][]> squares = new ArrayList<>();

  /** One effect of one term, with the coordinate on the diagonal of its row of L. */
  record Spread(int term, int row, int diagonal) {}

  private final List<Spread> effects = new ArrayList<>();

  /** The coordinates on the diagonals, and any tau, which is as stationary at zero. */
  private final int[] diagonal;

  Factors(MixedData data, Workers workers) {
    this.data = data;
    start = new double[data.dimension()];

    IntStream.Builder onDiagonal = IntStream.builder();
    for (int t = 0; t < data.terms().size(); t++) {
      RandomTerm term = data.terms().get(t);
      double[][] square = meanSquare(term, workers);
      squares.add(square);
      Cholesky whitened = term.correlated() ? inverseFactor(square) : null;
      for (int a = 0; a < term.width(); a++) {
        int own = data.parameter(t, a, a);
        onDiagonal.add(own);
        effects.add(new Spread(t, a, own));
        start[own] = square[a][a] > 0 ? 1 / Math.sqrt(square[a][a]) : 1;
        if (whitened != null && !whitened.isPassedOver(a)) {
          for (int b = 0; b <= a; b++) {
            start[data.parameter(t, a, b)] = whitened.lower(a, b);
          }
        }
      }
    }
    if (data.family().hasDispersion()) {
      onDiagonal.add(start.length - 1);
      start[start.length - 1] = data.noticeableTau();
    }
    diagonal = onDiagonal.build().toArray();
  }

  double[] start() {
    double[] theta = start.clone();
    if (data.family().hasDispersion()) {
      theta[theta.length - 1] = USUAL_TAU;
    }
    return theta;
  }

  /** The paper's start: beta = 0 and sigma = 1. */
  double[] identity() {
    double[] theta = new double[start.length];
    Arrays.stream(diagonal).forEach(j -> theta[j] = 1);
    return theta;
  }

  /** The coordinates that are standard deviations by themselves. */
  int[] sigmas() {
    return IntStream.range(0, data.terms().size())
        .filter(t -> !data.terms().get(t).correlated())
        .flatMap(t -> IntStream.range(data.firstParameter(t), data.firstParameter(t + 1)))
        .toArray();
  }

  /** A start near theta that is neither stuck at zero nor already running away. */
  SparseVector restart(SparseVector theta) {
    return runaway(theta) < 0
        ? lift(theta, nearZero(theta), 1)
        : SparseVector.dense(start()).on(theta.indices());
  }

  int[] nearZero(SparseVector theta) {
    return Arrays.stream(diagonal)
        .filter(j -> Math.abs(theta.get(j)) < NEAR_ZERO * start[j])
        .toArray();
  }

  /** Theta with some diagonal entries moved away from zero, to so many times the least start. */
  SparseVector lift(SparseVector theta, int[] entries, double times) {
    double[] lifted = theta.toDense();
    Arrays.stream(entries).forEach(j -> lifted[j] = times * NEAR_ZERO * start[j]);
    return SparseVector.dense(lifted).on(theta.indices());
  }

  /**
   * Where a correlated effect has no variance, the next one's is moved into its column of L, or
   * null if there is none. The model is the same, but the gradient now shows their covariance.
   */
  @Nullable SparseVector turn(SparseVector theta) {
    double[] dense = theta.toDense();
    int[] small = nearZero(theta);
    for (int t = 0; t < data.terms().size(); t++) {
      RandomTerm term = data.terms().get(t);
      for (int a = 0; term.correlated() && a + 1 < term.width(); a++) {
        int next = data.parameter(t, a + 1, a + 1);
        if (Arrays.binarySearch(small, data.parameter(t, a, a)) >= 0
            && Arrays.binarySearch(small, next) < 0) {
          dense[next - 1] =
              Math.copySign(
                  StrictMath.hypot(dense[next - 1], dense[next]),
                  dense[next - 1] * dense[data.parameter(t, a, a)]);
          dense[next] = 0;
          return SparseVector.dense(dense).on(theta.indices());
        }
      }
    }
    return null;
  }

  /**
   * Rival maxima come from a few groups, or from large groups that disagree with the small ones.
   */
  boolean hasManyLikeGroups(Spread effect) {
    if (!(data.terms().get(effect.term()) instanceof RandomTerm.Grouped term)
        || term.levels() < MANY_GROUPS) {
      return false;
    }
    double[] sizes = new double[term.levels()];
    for (int row = 0; row < data.rows(); row++) {
      sizes[term.level()[row]] +=
          data.trials()[row] * Math.pow(term.loadings()[effect.row()][row], 2);
    }
    return Vectors.largest(sizes) <= LIKE_SIZE * Arrays.stream(sizes).average().orElseThrow();
  }

  List<Spread> effects() {
    return effects;
  }

  /** An effect's part of the predictor's standard deviation. */
  double sd(SparseVector theta, Spread effect) {
    double squaredLength =
        Arrays.stream(row(effect)).mapToDouble(j -> theta.get(j) * theta.get(j)).sum();
    return Math.sqrt(squaredLength * squares.get(effect.term())[effect.row()][effect.row()]);
  }

  /** Theta with one effect scaled to this {@link #sd}. */
  SparseVector with(SparseVector theta, Spread effect, double sd) {
    double[] dense = theta.toDense();
    dense[effect.diagonal()] = sd(theta, effect) == 0 ? 1 : dense[effect.diagonal()];
    double now = sd(SparseVector.dense(dense), effect);
    Arrays.stream(row(effect)).forEach(j -> dense[j] *= now == 0 ? 0 : sd / now);
    return SparseVector.dense(dense).on(theta.indices());
  }

  private int[] row(Spread effect) {
    return IntStream.rangeClosed(0, effect.row())
        .map(b -> data.parameter(effect.term(), effect.row(), b))
        .filter(j -> j >= 0)
        .toArray();
  }

  /** The first term whose effects have grown to {@link #LARGEST_SD}, or -1. */
  int runaway(SparseVector theta) {
    return runaway(theta, LARGEST_SD);
  }

  int runaway(SparseVector theta, double largestSd) {
    double[] dense = theta.toDense();
    for (int t = 0; t < squares.size(); t++) {
      double[][] square = squares.get(t);
      double[] factor = data.factor(t, dense);
      int width = square.length;
      double variance = 0;
      for (int at = 0; at < factor.length; at++) {
        for (int b = 0; b < width; b++) {
          variance += factor[at] * square[at / width][b] * factor[b * width + at % width];
        }
      }
      if (variance > largestSd * largestSd) {
        return t;
      }
    }
    return -1;
  }

  private double[][] meanSquare(RandomTerm term, Workers workers) {
    double total = Arrays.stream(data.trials()).asDoubleStream().sum();
    double[] weights = Arrays.stream(data.trials()).mapToDouble(trials -> trials / total).toArray();
    if (term instanceof RandomTerm.Grouped grouped) {
      return Gram.weighted(grouped.loadings(), new double[term.width()], weights, workers);
    }
    RandomTerm.General general = (RandomTerm.General) term;
    double sum = 0;
    for (int at = 0; at < general.row().length; at++) {
      sum += weights[general.row()[at]] * general.value()[at] * general.value()[at];
    }
    return new double[][] {{sum}};
  }

  /** The factor of the inverse, so that the start does not depend on how slopes are centred. */
  private static Cholesky inverseFactor(double[][] square) {
    Cholesky factor = new Cholesky(square, square.length, 1e-12);
    double[][] inverse = new double[square.length][];
    for (int a = 0; a < inverse.length; a++) {
      double[] unit = new double[inverse.length];
      unit[a] = 1;
      inverse[a] = factor.solve(unit);
    }
    return new Cholesky(inverse, inverse.length, 1e-13);
  }
}
