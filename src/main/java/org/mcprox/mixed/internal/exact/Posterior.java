package org.mcprox.mixed.internal.exact;

import org.mcprox.solver.internal.Vectors;

/**
 * What quadrature finds at one theta: expectations over each group's effects given its data. A
 * row's residual is r, and its variance v.
 */
final class Posterior {
  /** Sums over a run of clusters. */
  static final class Totals {
    double logLikelihood;
    boolean coarse;

    /** The score of each free entry of L. */
    final double[] score;

    /** The complete-data information of those entries. */
    final double[][] curvature;

    Totals(int entries) {
      score = new double[entries];
      curvature = new double[entries][entries];
    }

    void add(Totals other) {
      logLikelihood += other.logLikelihood;
      coarse |= other.coarse;
      Vectors.add(score, 1, other.score);
      for (int entry = 0; entry < score.length; entry++) {
        Vectors.add(curvature[entry], 1, other.curvature[entry]);
      }
    }
  }

  final Totals totals;

  /** [row]: r. */
  final double[] residual;

  /** [row]: v. */
  final double[] variance;

  /** [effect][row]: v u. */
  final double[][] cross;

  /** [row], if there is a tau: the curvature in it and the predictor. */
  final double[] crossTau;

  /** [group][effect], flat: u. */
  final double[] mean;

  /** [group][effect][effect], flat: the covariance of u. */
  final double[] covariance;

  /**
   * For each group, vectors whose outer products add up to the covariance of its rows' r followed
   * by the scores of the entries of L. A few suffice, as all are smooth functions of u.
   */
  final double[][][] within;

  /** Likewise for each cluster: what its outer effect adds to that covariance. */
  final double[][][] between;

  Posterior(int rows, Groups groups) {
    totals = new Totals(groups.entries());
    residual = new double[rows];
    variance = new double[rows];
    crossTau = new double[groups.entries() > groups.entryRow.length ? rows : 0];
    cross = new double[groups.width()][rows];
    mean = new double[groups.count() * groups.width()];
    covariance = new double[mean.length * groups.width()];
    within = new double[groups.count()][0][];
    between = new double[groups.clusters()][0][];
  }
}
