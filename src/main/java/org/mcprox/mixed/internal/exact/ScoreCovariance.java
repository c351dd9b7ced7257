package org.mcprox.mixed.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.solver.internal.Vectors;

/**
 * Factors the posterior covariance of one group's scores: its rows' residuals, followed by the
 * scores of the entries of L. It overwrites the nodes' chances. One thread's scratch.
 */
final class ScoreCovariance {
  private Nodes nodes = new Nodes(0);
  private int size;
  private double slack;
  private double[] sizes = new double[0];
  private double[][] scores = new double[0][];
  private double[] meanChance = new double[0];
  private double[] meanScore = new double[0];

  /** The variances that no factor explains yet. */
  private double[] left = new double[0];

  /**
   * Takes the next group.
   *
   * @param nodeScores [entry][node]
   */
  void load(Lattice lattice, double[][] nodeScores, double[] chanceMeans, double[] scoreMeans) {
    nodes = lattice.nodes;
    slack = lattice.fineness.slack();
    size = lattice.integrand.size;
    sizes = lattice.integrand.sizes;
    scores = nodeScores;
    meanChance = chanceMeans;
    meanScore = scoreMeans;
    left = new double[size + scores.length];
  }

  /**
   * Takes each slice's own mean out of the scores. How those means vary with the outer effect is
   * shared by the cluster's groups, so it goes into the cluster's factors.
   *
   * @param between a vector for each slice, or none if there is no outer effect
   * @param first where this group's rows begin in those vectors
   */
  void centre(double[][] between, int first) {
    double[] mean = new double[left.length];
    for (int slice = 0; slice < nodes.slices; slice++) {
      double total = average(slice, mean);
      for (int node = nodes.bound[slice]; node < nodes.bound[slice + 1]; node++) {
        double[] deviation = nodes.chance[node];
        double weight = nodes.weight[node];
        for (int i = 0; i < size; i++) {
          deviation[i] = sizes[i] * (mean[i] - deviation[i]);
          left[i] += weight * deviation[i] * deviation[i];
        }
        for (int entry = 0; entry < scores.length; entry++) {
          scores[entry][node] -= mean[size + entry];
          left[size + entry] += weight * scores[entry][node] * scores[entry][node];
        }
      }
      if (between.length > 0) {
        double[] shared = between[slice];
        double root = Math.sqrt(total);
        for (int i = 0; i < size; i++) {
          shared[first + i] = root * sizes[i] * (meanChance[i] - mean[i]);
        }
        for (int entry = 0; entry < scores.length; entry++) {
          shared[shared.length - scores.length + entry] +=
              root * (mean[size + entry] - meanScore[entry]);
        }
      }
    }
  }

  /** Sets the slice's mean chances and scores, and returns its probability. */
  private double average(int slice, double[] mean) {
    Arrays.fill(mean, 0);
    double total = 0;
    for (int node = nodes.bound[slice]; node < nodes.bound[slice + 1]; node++) {
      total += nodes.weight[node];
      add(mean, nodes.weight[node], node);
    }
    for (int j = 0; j < mean.length && total > 0; j++) {
      mean[j] /= total;
    }
    return total;
  }

  /** A pivoted Cholesky factorization that stops early, given the complete-data information. */
  double[][] factor(double[] ofRows, double[] ofEntries) {
    List<double[]> factors = new ArrayList<>();
    for (int pivot = pivot(ofRows, ofEntries); pivot >= 0; pivot = pivot(ofRows, ofEntries)) {
      double[] factor = new double[left.length];
      for (int node = 0; node < nodes.count; node++) {
        double own = pivot < size ? nodes.chance[node][pivot] : scores[pivot - size][node];
        add(factor, nodes.weight[node] * own, node);
      }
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

  /** The variance that is largest beside its own information, or -1 if none counts. */
  private int pivot(double[] ofRows, double[] ofEntries) {
    int pivot = -1;
    double largest = slack / left.length;
    for (int j = 0; j < left.length; j++) {
      double information = j < size ? ofRows[j] : ofEntries[j - size];
      if (left[j] > largest * information && information > 1e-200) {
        largest = left[j] / information;
        pivot = j;
      }
    }
    return pivot;
  }

  private void add(double[] sum, double times, int node) {
    GroupIntegrator.addScaled(sum, times, nodes.chance[node], size);
    for (int entry = 0; entry < scores.length; entry++) {
      sum[size + entry] += times * scores[entry][node];
    }
  }
}
