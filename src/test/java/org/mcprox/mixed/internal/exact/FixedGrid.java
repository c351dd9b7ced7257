package org.mcprox.mixed.internal.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.solver.internal.Vectors;

/**
 * The likelihood by a plain sum over a fine grid of the prior, for a factor nested in at most one
 * other.
 */
final class FixedGrid {
  private final MixedData data;
  private final double[] fixed;
  private final double[][] factors;
  private final int outer;
  private final int inner;
  private final int width;
  private final double step;
  private final int side;

  /** [term][power - 1][effect]. */
  private final double[][][] moments;

  private double logLikelihood;

  FixedGrid(MixedData data, double[] theta) {
    this.data = data;
    fixed = data.fixedPredictor(theta);
    int terms = data.terms().size();
    factors =
        IntStream.range(0, terms).mapToObj(t -> data.factor(t, theta)).toArray(double[][]::new);
    int finest = data.terms().stream().mapToInt(RandomTerm::levels).max().orElse(0);
    outer = IntStream.range(0, terms).filter(t -> term(t).levels() < finest).findFirst().orElse(-1);
    inner = outer == 0 ? 1 : 0;
    int all = data.terms().stream().mapToInt(RandomTerm::width).sum();
    width = outer < 0 ? all : all - 1;
    step = all == 1 ? 0.002 : all == 2 ? 0.12 : 0.45;
    side = 2 * (int) ((all == 1 ? 9 : 6.5) / step) + 1;
    moments =
        IntStream.range(0, terms)
            .mapToObj(t -> new double[2][term(t).effects()])
            .toArray(double[][][]::new);
    for (int row = 0; row < data.rows(); row++) {
      for (int k = 0; k < data.successes()[row]; k++) {
        logLikelihood += Math.log((data.trials()[row] - k) / (k + 1.0));
      }
      logLikelihood += terms == 0 ? logChance(row, fixed[row]) : 0;
    }
    for (int cluster = 0;
        terms > 0 && cluster < term(outer < 0 ? inner : outer).levels();
        cluster++) {
      addCluster(cluster);
    }
  }

  double logLikelihood() {
    return logLikelihood;
  }

  double[] means(int term) {
    return moments[term][0];
  }

  double[] sds(int term) {
    return IntStream.range(0, means(term).length)
        .mapToDouble(at -> Math.sqrt(moments[term][1][at] - Math.pow(means(term)[at], 2)))
        .toArray();
  }

  private void addCluster(int cluster) {
    int[] rows =
        IntStream.range(0, data.rows())
            .filter(row -> term(outer < 0 ? inner : outer).level()[row] == cluster)
            .toArray();
    int[] groups = Arrays.stream(rows).map(row -> term(inner).level()[row]).distinct().toArray();
    double[][][] sums =
        IntStream.range(0, moments.length)
            .mapToObj(t -> new double[2][term(t).effects()])
            .toArray(double[][][]::new);
    double total = 0;
    for (int node = 0; node < (outer < 0 ? 1 : side); node++) {
      double shift = outer < 0 ? 0 : factors[outer][0] * point(node);
      double weight = outer < 0 ? 1 : prior(point(node));
      double[][] given = new double[groups.length][];
      for (int g = 0; g < groups.length; g++) {
        int group = groups[g];
        given[g] =
            integrate(
                Arrays.stream(rows).filter(row -> term(inner).level()[row] == group).toArray(),
                shift);
        weight *= given[g][0];
      }
      total += weight;
      for (int t = 0, first = 0;
          t < moments.length;
          first += t == outer ? 0 : term(t).width(), t++) {
        for (int power = 0; power < 2; power++) {
          for (int at = 0; t != outer && at < groups.length * term(t).width(); at++) {
            int g = at / term(t).width();
            int a = at % term(t).width();
            sums[t][power][groups[g] * term(t).width() + a] +=
                weight * given[g][1 + 2 * (first + a) + power] / given[g][0];
          }
          if (t == outer) {
            sums[t][power][cluster] += weight * Math.pow(shift, power + 1);
          }
        }
      }
    }
    logLikelihood += Math.log(total);
    for (int t = 0; t < moments.length; t++) {
      Vectors.add(moments[t][0], 1 / total, sums[t][0]);
      Vectors.add(moments[t][1], 1 / total, sums[t][1]);
    }
  }

  /** A group's likelihood, then its integral with each effect and that effect's square. */
  private double[] integrate(int[] rows, double shift) {
    double[] sums = new double[1 + 2 * width];
    double[] u = new double[width];
    double[] effects = new double[width];
    double[] loadings = new double[width * rows.length];
    for (int node = 0; node < Math.pow(side, width); node++) {
      double weight = 1;
      for (int a = 0, rest = node; a < width; a++, rest /= side) {
        u[a] = point(rest % side);
        weight *= prior(u[a]);
      }
      for (int t = 0, first = 0;
          t < factors.length;
          first += t == outer ? 0 : term(t).width(), t++) {
        for (int a = 0; t != outer && a < term(t).width(); a++) {
          effects[first + a] = 0;
          for (int b = 0; b <= a; b++) {
            effects[first + a] += factors[t][a * term(t).width() + b] * u[first + b];
          }
          for (int i = 0; i < rows.length; i++) {
            loadings[i * width + first + a] = term(t).loadings()[a][rows[i]];
          }
        }
      }
      for (int i = 0; i < rows.length; i++) {
        double eta = fixed[rows[i]] + shift;
        for (int a = 0; a < width; a++) {
          eta += loadings[i * width + a] * effects[a];
        }
        weight *= Math.exp(logChance(rows[i], eta));
      }
      sums[0] += weight;
      for (int a = 0; a < width; a++) {
        sums[1 + 2 * a] += weight * effects[a];
        sums[2 + 2 * a] += weight * effects[a] * effects[a];
      }
    }
    return sums;
  }

  private double logChance(int row, double eta) {
    return data.successes()[row] * eta - data.trials()[row] * Math.log(1 + Math.exp(eta));
  }

  private double point(int node) {
    return (node - (side - 1) / 2.0) * step;
  }

  private double prior(double u) {
    return step * Math.exp(-u * u / 2) / Math.sqrt(2 * Math.PI);
  }

  private RandomTerm.Grouped term(int index) {
    return (RandomTerm.Grouped) data.terms().get(index);
  }
}
