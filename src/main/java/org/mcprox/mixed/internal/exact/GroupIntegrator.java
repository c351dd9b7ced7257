package org.mcprox.mixed.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.solver.internal.Vectors;

/** Integrates one group after another into a {@link Posterior}. One thread's scratch. */
final class GroupIntegrator {
  /** The share of the complete-data information that the low-rank covariance may miss. */
  private static final double SLACK = 1e-7;

  private final MixedData data;
  private final Groups groups;
  private final int width;
  private final Integrand integrand;
  private final Lattice lattice;

  /** Expectations for each of the group's rows: p, then v times 1, each u, and each pair of u. */
  private double[][] expected = new double[0][];

  /** Each node's scores of the entries of L: [entry][node]. */
  private double[][] scores;

  private final double[] meanScore;
  private final double[] ownCurvature;
  private double[] scratch = new double[0];

  /** The group's loadings: [effect][row]. */
  private double[][] loadings = new double[0][];

  GroupIntegrator(MixedData data, Groups groups) {
    this.data = data;
    this.groups = groups;
    width = groups.width();
    integrand = new Integrand(width);
    lattice = new Lattice(integrand);
    scores = new double[groups.entries()][0];
    meanScore = new double[groups.entries()];
    ownCurvature = new double[groups.entries()];
  }

  /** Adds a group. Without {@code curved}, only the likelihood and its gradient are worked out. */
  void add(
      int group,
      double[] predictor,
      double[] theta,
      boolean curved,
      Posterior into,
      Posterior.Totals totals) {
    integrand.load(data, groups, group, predictor, theta);
    totals.logLikelihood += lattice.integrate();
    totals.coarse |= lattice.coarse;
    prepare(group);
    int size = integrand.size;
    for (int node = 0; node < lattice.nodes; node++) {
      addScaled(expected[0], lattice.weight[node], lattice.chance[node], size);
      score(node);
      if (curved) {
        addVariances(node);
      }
    }
    Vectors.add(totals.score, 1, meanScore);
    for (int i = 0; i < size; i++) {
      int row = groups.row[groups.start[group] + i];
      into.residual[row] = integrand.successes[i] - integrand.trials[i] * expected[0][i];
      into.variance[row] = expected[1][i];
      for (int b = 0; b < width; b++) {
        into.cross[b][row] = expected[2 + b][i];
      }
    }
    if (curved) {
      addCurvature(totals);
      addMoments(group, into);
      into.spread[group] = factorCovariance();
    }
  }

  private void prepare(int group) {
    int size = integrand.size;
    if (expected.length == 0 || scratch.length < size) {
      scratch = new double[size];
      expected = new double[2 + width + width * width][size];
      loadings = new double[width][size];
    }
    for (double[] each : expected) {
      Arrays.fill(each, 0, size, 0);
    }
    for (int a = 0; a < width; a++) {
      for (int i = 0; i < size; i++) {
        loadings[a][i] = groups.loadings[a][groups.row[groups.start[group] + i]];
      }
    }
    if (width > 0 && scores[0].length < lattice.nodes) {
      scores = new double[groups.entries()][2 * lattice.nodes];
    }
    Arrays.fill(meanScore, 0);
  }

  private void score(int node) {
    double[] chance = lattice.chance[node];
    double sum = 0;
    for (int entry = 0; entry < meanScore.length; entry++) {
      if (entry == 0 || groups.entryRow[entry] != groups.entryRow[entry - 1]) {
        double[] loading = loadings[groups.entryRow[entry]];
        sum = 0;
        for (int i = 0; i < integrand.size; i++) {
          sum += loading[i] * (integrand.successes[i] - integrand.trials[i] * chance[i]);
        }
      }
      scores[entry][node] = sum * lattice.effect[node * width + groups.entryColumn[entry]];
      meanScore[entry] += lattice.weight[node] * scores[entry][node];
    }
  }

  private void addVariances(int node) {
    int size = integrand.size;
    double[] chance = lattice.chance[node];
    double weight = lattice.weight[node];
    for (int i = 0; i < size; i++) {
      scratch[i] = weight * integrand.trials[i] * chance[i] * (1 - chance[i]);
      expected[1][i] += scratch[i];
    }
    for (int b = 0; b < width; b++) {
      double u = lattice.effect[node * width + b];
      addScaled(expected[2 + b], u, scratch, size);
      for (int c = 0; c <= b; c++) {
        addScaled(pair(b, c), u * lattice.effect[node * width + c], scratch, size);
      }
    }
  }

  private double[] pair(int b, int c) {
    return expected[2 + width + Math.max(b, c) * width + Math.min(b, c)];
  }

  private void addCurvature(Posterior.Totals totals) {
    for (int s = 0; s < meanScore.length; s++) {
      for (int t = 0; t <= s; t++) {
        double[] pair = pair(groups.entryColumn[s], groups.entryColumn[t]);
        double sum = 0;
        for (int i = 0; i < integrand.size; i++) {
          sum += pair[i] * loadings[groups.entryRow[s]][i] * loadings[groups.entryRow[t]][i];
        }
        totals.curvature[s][t] += sum;
        ownCurvature[s] = sum;
      }
    }
  }

  private void addMoments(int group, Posterior into) {
    int first = group * width;
    for (int b = 0; b < width; b++) {
      for (int node = 0; node < lattice.nodes; node++) {
        into.mean[first + b] += lattice.weight[node] * lattice.effect[node * width + b];
      }
      for (int c = 0; c <= b; c++) {
        double sum = 0;
        for (int node = 0; node < lattice.nodes; node++) {
          sum +=
              lattice.weight[node]
                  * (lattice.effect[node * width + b] - into.mean[first + b])
                  * (lattice.effect[node * width + c] - into.mean[first + c]);
        }
        into.covariance[(first + b) * width + c] = sum;
        into.covariance[(first + c) * width + b] = sum;
      }
    }
  }

  /** A pivoted Cholesky factorization that stops early. It overwrites the nodes' chances. */
  private double[][] factorCovariance() {
    int size = integrand.size;
    double[] left = new double[size + meanScore.length];
    for (int node = 0; node < lattice.nodes; node++) {
      double[] deviation = lattice.chance[node];
      double weight = lattice.weight[node];
      for (int i = 0; i < size; i++) {
        deviation[i] = integrand.trials[i] * (expected[0][i] - deviation[i]);
        left[i] += weight * deviation[i] * deviation[i];
      }
      for (int entry = 0; entry < meanScore.length; entry++) {
        scores[entry][node] -= meanScore[entry];
        left[size + entry] += weight * scores[entry][node] * scores[entry][node];
      }
    }
    List<double[]> factors = new ArrayList<>();
    for (int pivot = pivot(left); pivot >= 0; pivot = pivot(left)) {
      double[] factor = covariancesWith(pivot);
      for (double[] earlier : factors) {
        Vectors.add(factor, -earlier[pivot], earlier);
      }
      double scale = 1 / Math.sqrt(left[pivot]);
      for (int j = 0; j < factor.length; j++) {
        factor[j] *= scale;
        left[j] -= factor[j] * factor[j];
      }
      left[pivot] = 0;
      factors.add(factor);
    }
    return factors.toArray(new double[0][]);
  }

  /**
   * The variance that is largest beside its own complete-data information, or -1 if none counts.
   */
  private int pivot(double[] left) {
    int size = integrand.size;
    int pivot = -1;
    double largest = SLACK / left.length;
    for (int j = 0; j < left.length; j++) {
      double information = j < size ? expected[1][j] : ownCurvature[j - size];
      if (left[j] > largest * information && information > 1e-200) {
        largest = left[j] / information;
        pivot = j;
      }
    }
    return pivot;
  }

  private double[] covariancesWith(int pivot) {
    int size = integrand.size;
    double[] column = new double[size + meanScore.length];
    for (int node = 0; node < lattice.nodes; node++) {
      double own = pivot < size ? lattice.chance[node][pivot] : scores[pivot - size][node];
      double weight = lattice.weight[node] * own;
      addScaled(column, weight, lattice.chance[node], size);
      for (int entry = 0; entry < meanScore.length; entry++) {
        column[size + entry] += weight * scores[entry][node];
      }
    }
    return column;
  }

  private static void addScaled(double[] sum, double times, double[] values, int length) {
    for (int i = 0; i < length; i++) {
      sum[i] += times * values[i];
    }
  }
}
