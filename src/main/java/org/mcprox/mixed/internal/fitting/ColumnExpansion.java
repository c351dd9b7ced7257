package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.mcprox.fit.internal.selection.Expansion;
import org.mcprox.internal.Streams;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * The quadratic model on which selection searches among a mixed model's columns. It holds L still,
 * since the likelihood is far from quadratic in it; the refits that check each move free it.
 */
final class ColumnExpansion {
  private static final int MOST_CANDIDATES = 150;

  /** What a start may add to the predictor's standard deviation through any one column. */
  private static final double LARGEST_MOVE = 3;

  private ColumnExpansion() {}

  static Expansion of(
      PreparedDesign problem,
      MixedLikelihood likelihood,
      SparseVector refit,
      double error,
      long stream) {
    double[] theta = refit.toDense();
    double[] score = likelihood.score(theta, error, Streams.child(stream, 0));
    int[] columns =
        problem.hierarchy.close(
            Vectors.union(problem.support(refit), candidates(problem, theta, score)));
    SparseVector point = refit.on(problem.withFactors(columns));
    double[][] information = likelihood.information(theta, columns, Streams.child(stream, 1));
    double[][] matrix = new double[point.size()][point.size()];
    ThetaPenalty ridge = problem.weakRidge();
    for (int i = 0; i < columns.length; i++) {
      System.arraycopy(information[i], 0, matrix[i], 0, columns.length);
      matrix[i][i] += ridge.ridge(columns[i]);
    }
    double[] gradient =
        Arrays.copyOf(Arrays.stream(columns).mapToDouble(j -> score[j]).toArray(), point.size());
    Moments[] moments = problem.basis.moments;
    return new Expansion(
        point,
        gradient,
        new DenseMetric(matrix),
        0,
        roughness(problem),
        i -> new double[0],
        step ->
            Math.min(
                1,
                LARGEST_MOVE
                    / IntStream.range(0, columns.length)
                        .mapToDouble(i -> Math.abs(step[i]) * moments[columns[i]].sd())
                        .max()
                        .orElse(0)));
  }

  /** The quadratic is as good as the scarcest of the outcomes and the groups is many. */
  private static double roughness(PreparedDesign problem) {
    double successes = Arrays.stream(problem.data().successes()).asDoubleStream().sum();
    double scarcest =
        Math.min(
            successes,
            IntStream.range(0, problem.data().rows()).mapToDouble(problem.data()::failures).sum());
    for (RandomTerm term : problem.data().terms()) {
      scarcest = Math.min(scarcest, term.levels());
    }
    return Math.min(0.6, 2 / Math.sqrt(scarcest));
  }

  private static int[] candidates(PreparedDesign problem, double[] theta, double[] score) {
    int[] outside = Arrays.stream(problem.penalized).filter(j -> theta[j] == 0).toArray();
    if (outside.length <= MOST_CANDIDATES) {
      return outside;
    }
    MixedData data = problem.data();
    double rate = data.meanResponse();
    double variance = data.family().isCount() ? data.law(theta).rate(rate) : rate * (1 - rate);
    double[] promise = new double[theta.length];
    problem
        .workers()
        .forEach(
            outside.length,
            (at, worker) -> {
              int j = outside[at];
              promise[j] =
                  score[j]
                      * score[j]
                      / spreadLeft(data, theta, j, problem.basis.moments[j], variance);
            });
    return Arrays.stream(outside)
        .boxed()
        .sorted(Comparator.comparingDouble(j -> -promise[j]))
        .limit(MOST_CANDIDATES)
        .mapToInt(Integer::intValue)
        .sorted()
        .toArray();
  }

  /**
   * The share of a column's variation that the random effects do not absorb, times its variance. A
   * group-level column has a small score however strong it is, and as small a curvature.
   */
  private static double spreadLeft(
      MixedData data, double[] theta, int j, Moments moments, double weight) {
    double[] column = data.columns()[j];
    double absorbed = 0;
    for (int t = 0; t < data.terms().size(); t++) {
      if (data.terms().get(t) instanceof RandomTerm.Grouped term) {
        double[] factor = data.factor(t, theta);
        for (int a = 0; a < term.width(); a++) {
          double[] row = Arrays.copyOfRange(factor, a * term.width(), (a + 1) * term.width());
          double precision = 1 / (weight * Vectors.dot(row, row));
          double[] sums = new double[term.levels()];
          double[] squares = new double[term.levels()];
          double[] loading = term.loadings()[a];
          for (int i = 0; i < column.length; i++) {
            sums[term.level()[i]] += data.trials()[i] * loading[i] * (column[i] - moments.mean());
            squares[term.level()[i]] += data.trials()[i] * loading[i] * loading[i];
          }
          absorbed =
              Math.max(
                  absorbed,
                  IntStream.range(0, sums.length)
                      .mapToDouble(g -> sums[g] * sums[g] / (squares[g] + precision))
                      .sum());
        }
      }
    }
    double whole =
        moments.sd() * moments.sd() * Arrays.stream(data.trials()).asDoubleStream().sum();
    return Math.max(whole - absorbed, 1e-6 * whole);
  }
}
