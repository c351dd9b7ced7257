package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.mcprox.backend.internal.MixedChains.Sums;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.internal.Streams;
import org.mcprox.solver.internal.Vectors;

/**
 * The observed information by the identity of Louis (1982): the mean curvature of the complete
 * log-likelihood, less the variance of its score.
 *
 * <p>The identity holds however the effects are made to depend on theta. Here they follow it as in
 * {@link Score}, so the variance is a small correction, not one of two large terms that cancel. X
 * is read once for each round of samples, and once for its Gram matrix.
 */
final class LouisSums {
  /** Samples are shared among this many tallies, whatever the number of threads. */
  private static final int TALLIES = 4;

  private static final int COLUMNS_AT_ONCE = 32;

  /** The number of coordinates that belong to beta. They come first. */
  final int fixed;

  final ScoreParts scores;

  private final Sampler sampler;
  private final GaussianFit fit;
  private final Blocks blocks;
  private final int[] coordinates;

  /** The coordinates that are entries of factors, and any tau, which the effects do not follow. */
  private final int[] spreads;

  /** For each of those, how the mean of the effects follows it. */
  private final double[][] follow;

  private final Tally[] tallies = new Tally[TALLIES];

  LouisSums(Sampler sampler, int[] coordinates) {
    this.sampler = sampler;
    this.coordinates = coordinates;
    fit = sampler.fit();
    blocks = sampler.blocks;
    fixed = sampler.fixedAmong(coordinates);
    scores = new ScoreParts(sampler, coordinates);
    spreads = Arrays.copyOfRange(coordinates, fixed, coordinates.length);
    follow = new double[spreads.length][];
    for (int c = 0; c < spreads.length; c++) {
      double[] direct = new double[blocks.rows];
      blocks.spread(blocks.loadings, blocks.derivative(spreads[c], false, fit.mean), direct);
      double[] lost = fit.point.gather(Point.times(fit.precision.weights, direct));
      follow[c] =
          fit.precision.solve(Vectors.minus(blocks.derivative(spreads[c], true, fit.pull), lost));
    }
    for (int at = 0; at < TALLIES; at++) {
      tallies[at] = new Tally();
    }
  }

  /** Samples until there are at least so many, each so many sweeps after the last of its chain. */
  void extend(int samples, int spacing, long stream) {
    while (scores.samples() < samples) {
      sampler.monitor.check();
      long key = Streams.child(stream, scores.samples());
      sampler.sweep(spacing - 1L, Streams.child(key, 0));
      // The host's work is by the sample, so it takes no more of a GPU's chains than it needs.
      int wanted =
          Math.max(Sampler.REPLICATES, Math.min(sampler.count, samples - scores.samples()));
      Sums[] round =
          Arrays.copyOf(sampler.accumulate(1, sampler.count, Streams.child(key, 1)), wanted);
      Score[] controlled = sampler.scores(round, 1);
      scores.add(controlled);
      long start = System.nanoTime();
      sampler.workers.forEach(
          TALLIES,
          (tally, worker) -> {
            for (int chain = tally; chain < round.length; chain += TALLIES) {
              tallies[tally].add(round[chain], controlled[chain]);
            }
          });
      sampler.monitor.charge("information", start);
    }
  }

  /** The mean curvature. */
  double[][] curvature() {
    long start = System.nanoTime();
    double share = 1.0 / scores.samples();
    double[][] matrix = new double[coordinates.length][coordinates.length];
    Tally all = new Tally();
    for (Tally tally : tallies) {
      Vectors.add(all.weights, share, tally.weights);
      for (int c = 0; c < spreads.length; c++) {
        Vectors.add(all.rowTerms[c], share, tally.rowTerms[c]);
        Vectors.add(all.effectTerms[c], share, tally.effectTerms[c]);
        Vectors.add(all.curvature[c], share, tally.curvature[c]);
      }
    }
    for (int from = 0; from < fixed; from += COLUMNS_AT_ONCE) {
      sampler.monitor.check();
      gram(from, Math.min(fixed, from + COLUMNS_AT_ONCE), all.weights, matrix);
    }
    double[][] vectors = new double[spreads.length][];
    for (int c = 0; c < spreads.length; c++) {
      vectors[c] = throughX(all.rowTerms[c], all.effectTerms[c]);
    }
    double[][] cross = sampler.products(Arrays.copyOf(coordinates, fixed), vectors);
    for (int c = 0; c < spreads.length; c++) {
      System.arraycopy(cross[c], 0, matrix[fixed + c], 0, fixed);
      for (int d = 0; d <= c; d++) {
        matrix[fixed + c][fixed + d] = all.curvature[c][d] - jacobian(spreads[c], spreads[d]);
      }
    }
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < i; j++) {
        matrix[j][i] = matrix[i][j];
      }
    }
    sampler.monitor.charge("information", start);
    return matrix;
  }

  /** The variance over the samples of the curvature in the c-th entry of a factor. */
  double curvatureVariance(int c) {
    double mean = 0;
    double squares = 0;
    for (Tally tally : tallies) {
      mean += tally.curvature[c][c] / scores.samples();
      squares += tally.squaredCurvature[c] / scores.samples();
    }
    return Math.max(0, squares - mean * mean);
  }

  /** The size of the terms that make up that curvature, over the root of their number. */
  double curvatureScale(int c) {
    double sum = 0;
    for (Tally tally : tallies) {
      sum += tally.positive[c] / scores.samples();
    }
    return (sum + Math.abs(jacobian(spreads[c], spreads[c]))) / Math.sqrt(blocks.effects());
  }

  /** Fills the lower triangle in these rows. */
  private void gram(int from, int to, double[] weights, double[][] matrix) {
    double[][] vectors = new double[to - from][];
    sampler.workers.forEach(
        to - from,
        (at, worker) -> {
          double[] column = sampler.data.columns()[coordinates[from + at]];
          double[] fall =
              fit.precision.solve(fit.point.gather(Point.times(fit.precision.weights, column)));
          double[] rowTerms = fit.point.spread(fall);
          for (int row = 0; row < rowTerms.length; row++) {
            rowTerms[row] = weights[row] * (column[row] - rowTerms[row]);
          }
          vectors[at] = throughX(rowTerms, Vectors.minus(new double[fall.length], fall));
        });
    double[][] products = sampler.products(Arrays.copyOf(coordinates, to), vectors);
    for (int j = from; j < to; j++) {
      System.arraycopy(products[j - from], 0, matrix[j], 0, j + 1);
    }
  }

  /**
   * The vector whose product with any column x_j is rowTerms' d eta / d beta_j + effectTerms' du /
   * d beta_j. It overwrites {@code rowTerms}.
   */
  private double[] throughX(double[] rowTerms, double[] effectTerms) {
    double[] pushed = fit.point.gather(rowTerms);
    Vectors.add(pushed, 1, effectTerms);
    Vectors.add(rowTerms, -1, fit.absorbed(fit.precision.solve(pushed)));
    return rowTerms;
  }

  /**
   * The curvature of the log Jacobian of the map that the effects follow. It would count once, but
   * {@link #localPull} adds it twice to every sample.
   */
  private double jacobian(int first, int second) {
    double sum = 0;
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      int[] parameters = blocks.parameters.get(t);
      for (int one = 0; one < k * k; one++) {
        for (int other = 0; parameters[one] == first && other < k * k; other++) {
          int end = parameters[other] == second ? blocks.firstProduct[t + 1] : 0;
          for (int at = blocks.firstProduct[t]; at < end; at += k * k) {
            sum +=
                fit.gains[at + one / k * k + other % k] * fit.gains[at + other / k * k + one % k];
          }
        }
      }
    }
    return sum;
  }

  /** Z'r for one sample, less the part that its own level's effects explain. */
  private double[] localPull(Sums sample) {
    double[] pull = blocks.gather(blocks.loadings, sample.residuals());
    double[] slope = Score.slope(fit, sample, 1);
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int own = 0; own < blocks.get(t).effects(); own++) {
        int level = blocks.firstEffect[t] + own - own % k;
        pull[blocks.firstEffect[t] + own] -=
            Triangles.dot(fit.gains, blocks.firstProduct[t] + own * k, slope, level, k);
      }
    }
    return pull;
  }

  /** How the distance of the effects u from their mean follows the c-th entry of a factor. */
  private double[] stretch(int c, double[] u) {
    double[] motion = new double[u.length];
    for (int t = 0; t < blocks.count(); t++) {
      int k = blocks.get(t).width();
      for (int entry = 0; entry < k * k; entry++) {
        int end = blocks.parameters.get(t)[entry] == spreads[c] ? blocks.firstEffect[t + 1] : 0;
        int at = blocks.firstProduct[t] + entry / k * k;
        int b = entry % k;
        for (int e = blocks.firstEffect[t]; e < end; e += k, at += k * k) {
          for (int a = 0; a < k; a++) {
            motion[e + a] -= fit.gains[at + a] * (u[e + b] - fit.mean[e + b]);
          }
        }
      }
    }
    return motion;
  }

  /** Sums over some of the samples. */
  private final class Tally {
    final double[] weights = new double[blocks.rows];
    final double[][] rowTerms = new double[spreads.length][blocks.rows];
    final double[][] effectTerms = new double[spreads.length][blocks.effects()];
    final double[][] curvature = new double[spreads.length][spreads.length];
    final double[] squaredCurvature = new double[spreads.length];
    final double[] positive = new double[spreads.length];

    private void addDispersion(int c, Sums sample, double[][] rowMotions) {
      double[] cross = new double[blocks.rows];
      double own = sampler.dispersion().curvature(sample, cross);
      Vectors.add(rowTerms[c], 1, cross);
      for (int d = 0; d < c; d++) {
        curvature[c][d] += Vectors.dot(cross, rowMotions[d]);
      }
      curvature[c][c] += own;
      squaredCurvature[c] += own * own;
      positive[c] += Math.abs(own);
    }

    /** In large groups Z'r is mostly noise, so it enters only with control variates. */
    void add(Sums sample, Score score) {
      Vectors.add(weights, 1, sample.variances());
      double[] pull = blocks.gather(blocks.loadings, score.residuals());
      double[] localPull = localPull(sample);
      double[][] stretches = new double[spreads.length][];
      double[][] motions = new double[spreads.length][];
      double[][] rowMotions = new double[spreads.length][];
      double[][] pulls = new double[spreads.length][];
      double[][] localPulls = new double[spreads.length][];
      for (int c = 0; c < spreads.length; c++) {
        if (spreads[c] == sampler.data.firstParameter(sampler.data.terms().size())) {
          addDispersion(c, sample, rowMotions);
          break;
        }
        stretches[c] = stretch(c, sample.effects());
        motions[c] = follow[c].clone();
        Vectors.add(motions[c], 1, stretches[c]);
        rowMotions[c] = fit.point.spread(motions[c]);
        blocks.spread(
            blocks.loadings, blocks.derivative(spreads[c], false, sample.effects()), rowMotions[c]);
        pulls[c] = blocks.derivative(spreads[c], true, pull);
        localPulls[c] = blocks.derivative(spreads[c], true, localPull);
        double[] weighted = Point.times(sample.variances(), rowMotions[c]);
        Vectors.add(rowTerms[c], 1, weighted);
        Vectors.add(effectTerms[c], 1, Vectors.minus(motions[c], pulls[c]));
        for (int d = 0; d <= c; d++) {
          double squares =
              Vectors.dot(weighted, rowMotions[d]) + Vectors.dot(motions[c], motions[d]);
          double term =
              squares
                  - Vectors.dot(pulls[c], follow[d])
                  - Vectors.dot(pulls[d], follow[c])
                  - Vectors.dot(localPulls[c], stretches[d])
                  - Vectors.dot(localPulls[d], stretches[c]);
          curvature[c][d] += term;
          squaredCurvature[c] += d == c ? term * term : 0;
          positive[c] += d == c ? squares : 0;
        }
      }
    }
  }
}
