package org.mcprox.mixed.internal.exact;

import java.util.Arrays;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.solver.internal.Vectors;

/**
 * Adds the expectations of one cluster after another to a {@link Posterior}. One thread's scratch.
 */
final class GroupIntegrator {
  private final Groups groups;
  private final int width;
  private final ClusterRule rule;
  private final ScoreCovariance covariance = new ScoreCovariance();

  /** Expectations for each of the group's rows: p, then v times 1, each u, and each pair of u. */
  private double[][] expected;

  /** Each node's scores of the entries of L: [entry][node]. */
  private double[][] scores;

  private final double[] meanScore;
  private final double[] ownCurvature;
  private double[] scratch = new double[0];

  /** With a tau, for each row the curvature in it and the predictor: times 1, and times each u. */
  private double[][] crossed;

  private double tauCurvature;

  /** The group's loadings: [effect][row]. */
  private double[][] loadings;

  GroupIntegrator(MixedData data, Groups groups) {
    this.groups = groups;
    width = groups.width();
    rule = new ClusterRule(data, groups);
    expected = new double[2 + width + width * width][0];
    loadings = new double[width][0];
    crossed = new double[data.family().hasDispersion() ? 1 + width : 0][0];
    scores = new double[groups.entries()][0];
    meanScore = new double[groups.entries()];
    ownCurvature = new double[groups.entries()];
  }

  /**
   * Adds a cluster. Without {@code curved}, only the likelihood and its gradient are worked out.
   */
  void add(
      int cluster,
      double[] predictor,
      double[] theta,
      boolean curved,
      Posterior into,
      Posterior.Totals totals) {
    totals.logLikelihood += rule.integrate(cluster, predictor, theta);
    totals.coarse |= rule.coarse;
    if (Double.isNaN(totals.logLikelihood)) {
      return;
    }
    int slices = curved && groups.outer >= 0 ? rule.slices : 0;
    into.between[cluster] = new double[slices][groups.clusterSize(cluster) + groups.entries()];
    for (int group = groups.firstGroup[cluster]; group < groups.firstGroup[cluster + 1]; group++) {
      Lattice lattice = rule.lattice(group - groups.firstGroup[cluster]);
      addGroup(group, lattice.integrand, lattice.nodes, curved, into);
      Vectors.add(totals.score, 1, meanScore);
      if (curved) {
        addCurvature(lattice.integrand.size, totals);
        addMoments(group, lattice.nodes, into);
        covariance.load(lattice, scores, expected[0], meanScore);
        covariance.centre(
            into.between[cluster], groups.start[group] - groups.clusterStart(cluster));
        into.within[group] = covariance.factor(expected[1], ownCurvature);
      }
    }
  }

  private void addGroup(int group, Integrand rows, Nodes nodes, boolean curved, Posterior into) {
    prepare(group, rows.size, nodes.count);
    for (int node = 0; node < nodes.count; node++) {
      addScaled(expected[0], nodes.weight[node], nodes.chance[node], rows.size);
      score(rows, nodes, node);
      if (curved) {
        addVariances(rows, nodes, node);
      }
      if (crossed.length > 0) {
        addDispersion(rows, nodes, node, curved);
      }
    }
    for (int i = 0; i < rows.size; i++) {
      int row = groups.row[groups.start[group] + i];
      into.residual[row] = rows.residual(i, expected[0][i]);
      if (crossed.length > 0) {
        into.crossTau[row] = crossed[0][i];
      }
      into.variance[row] = expected[1][i];
      for (int b = 0; b < width; b++) {
        into.cross[b][row] = expected[2 + b][i];
      }
    }
  }

  private void prepare(int group, int size, int nodes) {
    if (scratch.length < size) {
      scratch = new double[size];
      expected = new double[expected.length][size];
      loadings = new double[width][size];
      crossed = new double[crossed.length][size];
    }
    tauCurvature = 0;
    for (double[] each : crossed) {
      Arrays.fill(each, 0, size, 0);
    }
    for (double[] each : expected) {
      Arrays.fill(each, 0, size, 0);
    }
    for (int a = 0; a < width; a++) {
      for (int i = 0; i < size; i++) {
        loadings[a][i] = groups.loadings[a][groups.row[groups.start[group] + i]];
      }
    }
    if (scores.length > 0 && scores[0].length < nodes) {
      scores = new double[groups.entries()][2 * nodes];
    }
    Arrays.fill(meanScore, 0);
  }

  private void score(Integrand rows, Nodes nodes, int node) {
    double[] chance = nodes.chance[node];
    double sum = 0;
    for (int entry = 0; entry < groups.entryRow.length; entry++) {
      if (entry == 0 || groups.entryRow[entry] != groups.entryRow[entry - 1]) {
        double[] loading = loadings[groups.entryRow[entry]];
        sum = 0;
        for (int i = 0; i < rows.size; i++) {
          sum += loading[i] * rows.residual(i, chance[i]);
        }
      }
      scores[entry][node] = sum * nodes.effect[node * width + groups.entryColumn[entry]];
      meanScore[entry] += nodes.weight[node] * scores[entry][node];
    }
  }

  private void addVariances(Integrand rows, Nodes nodes, int node) {
    double[] chance = nodes.chance[node];
    double[] variance = expected[1];
    double weight = nodes.weight[node];
    for (int i = 0; i < rows.size; i++) {
      scratch[i] = weight * rows.variance(i, chance[i]);
      variance[i] += scratch[i];
    }
    for (int b = 0; b < width; b++) {
      double u = nodes.effect[node * width + b];
      addScaled(expected[2 + b], u, scratch, rows.size);
      for (int c = 0; c <= b; c++) {
        addScaled(pair(b, c), u * nodes.effect[node * width + c], scratch, rows.size);
      }
    }
  }

  private void addDispersion(Integrand rows, Nodes nodes, int node, boolean curved) {
    double[] rates = nodes.chance[node];
    double weight = nodes.weight[node];
    double score = 0;
    double bend = 0;
    for (int i = 0; i < rows.size; i++) {
      score += rows.law.dispersionScore(rows.successes[i], rates[i]);
    }
    int last = meanScore.length - 1;
    scores[last][node] = 2 * rows.tau * score;
    meanScore[last] += weight * scores[last][node];
    if (!curved) {
      return;
    }
    for (int i = 0; i < rows.size; i++) {
      bend += rows.law.dispersionBend(rows.successes[i], rates[i]);
      scratch[i] = weight * 2 * rows.tau * rates[i] * rows.residual(i, rates[i]);
    }
    tauCurvature -= weight * (2 * score + 4 * rows.tau * rows.tau * bend);
    for (int b = 0; b <= width; b++) {
      addScaled(crossed[b], b == 0 ? 1 : nodes.effect[node * width + b - 1], scratch, rows.size);
    }
  }

  private double[] pair(int b, int c) {
    return expected[2 + width + Math.max(b, c) * width + Math.min(b, c)];
  }

  private void addCurvature(int size, Posterior.Totals totals) {
    int last = groups.entryRow.length;
    if (crossed.length > 0) {
      totals.curvature[last][last] += tauCurvature;
      ownCurvature[last] = 1;
      for (int t = 0; t < last; t++) {
        totals.curvature[last][t] +=
            Triangles.dot(
                crossed[1 + groups.entryColumn[t]], 0, loadings[groups.entryRow[t]], 0, size);
      }
    }
    for (int s = 0; s < last; s++) {
      for (int t = 0; t <= s; t++) {
        double[] pair = pair(groups.entryColumn[s], groups.entryColumn[t]);
        double sum = 0;
        for (int i = 0; i < size; i++) {
          sum += pair[i] * loadings[groups.entryRow[s]][i] * loadings[groups.entryRow[t]][i];
        }
        totals.curvature[s][t] += sum;
        ownCurvature[s] = sum;
      }
    }
  }

  private void addMoments(int group, Nodes nodes, Posterior into) {
    int first = group * width;
    for (int b = 0; b < width; b++) {
      for (int node = 0; node < nodes.count; node++) {
        into.mean[first + b] += nodes.weight[node] * nodes.effect[node * width + b];
      }
      for (int c = 0; c <= b; c++) {
        double sum = 0;
        for (int node = 0; node < nodes.count; node++) {
          sum +=
              nodes.weight[node]
                  * (nodes.effect[node * width + b] - into.mean[first + b])
                  * (nodes.effect[node * width + c] - into.mean[first + c]);
        }
        into.covariance[(first + b) * width + c] = sum;
        into.covariance[(first + c) * width + b] = sum;
      }
    }
  }

  static void addScaled(double[] sum, double times, double[] values, int length) {
    for (int i = 0; i < length; i++) {
      sum[i] += times * values[i];
    }
  }
}
