package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.eig.SymmetricQRAlgorithmDecomposition_DDRM;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.solver.internal.Vectors;

/**
 * An estimate of the observed information, with its error, and a metric made from it.
 *
 * <p>The likelihood is log-concave in beta, so there a metric need only hold back noise. In the
 * factors it is not, and what is left of their block once beta is eliminated has its eigenvalues
 * made positive.
 */
final class Information {
  /** Of {@link LouisSums#curvatureScale}: a curvature below this cannot be told from none. */
  private static final double LEAST_SCALE = 0.05;

  /**
   * A positive definite stand-in for the information.
   *
   * @param escape a direction in which the likelihood clearly curves the wrong way, of length 1 in
   *     the matrix
   */
  record Definite(double[][] matrix, double mismatch, double @Nullable [] escape) {}

  private final int fixed;
  private final int size;
  private final double[][] curvature;
  private final double[][] deviations;
  private final double[][] variance;

  /** The mean share of beta's curvature that the variance takes away. */
  private final double taken;

  /**
   * How much of the variance may count where beta is involved, so that its block stays definite.
   */
  private final double share;

  /** The Cholesky factor of beta's block, and the other rows with it divided out. */
  private final double[] factor;

  private final double[][] reduced;

  /** For each entry of a factor, the least information to believe. */
  private final double[] floors;

  /** The worst relative standard error of a diagonal entry, roughly. */
  private double error;

  private Information(LouisSums sums) {
    fixed = sums.fixed;
    curvature = sums.curvature();
    size = curvature.length;
    deviations = sums.scores.deviations();
    variance = new double[size][size];
    for (int j = 0; j < size; j++) {
      for (double[] deviation : deviations) {
        Vectors.add(variance[j], deviation[j], deviation);
      }
    }
    double[][] whitened = new double[deviations.length][];
    double[] whitening = factorOfFixed(0);
    double trace = 0;
    for (int s = 0; s < whitened.length; s++) {
      whitened[s] = Arrays.copyOf(deviations[s], fixed);
      Triangles.forward(whitening, 0, fixed, whitened[s], 0);
      trace += Vectors.dot(whitened[s], whitened[s]);
    }
    taken = trace / Math.max(1, fixed);
    double most = Math.max(0.5, 0.98 - Math.sqrt((double) fixed / deviations.length));
    share = trace < most ? 1 : Math.min(1, most / largestEigenvalue(whitened));
    factor = factorOfFixed(share);
    for (int j = 0; j < fixed; j++) {
      double left = Math.max(curvature[j][j] - variance[j][j], 0.1 * curvature[j][j]);
      error = left > 0 ? Math.max(error, Math.sqrt(noise(j, new double[0])) / left) : error;
    }
    // Noise off the diagonal adds up to a bias in the inverse.
    error += taken * taken * fixed / deviations.length;
    reduced = new double[size - fixed][fixed];
    floors = new double[size - fixed];
    for (int c = 0; c < floors.length; c++) {
      for (int j = 0; j < fixed; j++) {
        reduced[c][j] = entry(fixed + c, j, share);
      }
      Triangles.forward(factor, 0, fixed, reduced[c], 0);
      double[] regression = reduced[c].clone();
      Triangles.backward(factor, 0, fixed, regression, 0);
      double own =
          Math.sqrt(
              noise(fixed + c, regression) + sums.curvatureVariance(c) / sums.scores.samples());
      floors[c] = own + LEAST_SCALE * sums.curvatureScale(c) + 1e-100;
      error = Math.max(error, own / Math.max(Math.abs(complement(c, c)), floors[c]));
    }
  }

  /**
   * Samples at the sampler's present point until the information's relative error is about {@code
   * error}, with between {@code least} and {@code most} samples.
   */
  static Information estimate(
      Sampler sampler, int[] coordinates, double error, int least, int most, long stream) {
    LouisSums sums = new LouisSums(sampler, coordinates);
    int spacing = sampler.sweepsIn(0.6);
    sums.extend(least, spacing, stream);
    Information information = new Information(sums);
    for (int round = 0; round < 2 && sums.scores.samples() < most; round++) {
      double excess = information.error / error;
      if (!(excess > 1.15)) {
        break;
      }
      sums.extend(
          (int) Math.min(most, Math.min(16, excess * excess) * sums.scores.samples()),
          spacing,
          stream);
      information = new Information(sums);
    }
    return information;
  }

  double[][] matrix() {
    return matrix(1);
  }

  Definite definite() {
    double[][] matrix = matrix(share);
    double missed = (1 - share) * taken / Math.max(0.1, 1 - taken);
    // Sampling stops when the error looks small, and one bad direction can hold all of a step.
    double mismatch = Math.min(1, 0.01 + missed * missed + 4 * error * error);
    int count = size - fixed;
    DMatrixRMaj left = new DMatrixRMaj(count, count);
    for (int c = 0; c < count; c++) {
      for (int d = 0; d < count; d++) {
        left.set(c, d, complement(c, d) / (Math.sqrt(floors[c]) * Math.sqrt(floors[d])));
      }
    }
    if (!Vectors.isFinite(left.data) || Double.isNaN(mismatch)) {
      return new Definite(matrix, 1, null);
    }
    return exceedsIdentity(left) ? new Definite(matrix, mismatch, null) : repair(matrix, left);
  }

  private static boolean exceedsIdentity(DMatrixRMaj matrix) {
    int count = matrix.numRows;
    double[] factor = matrix.data.clone();
    for (int c = 0; c < count; c++) {
      factor[c * count + c] -= 1;
    }
    Triangles.factorize(factor, 0, count);
    boolean exceeds = true;
    for (int c = 0; c < count; c++) {
      exceeds &= factor[c * count + c] > 1e-5 * Math.sqrt(Math.abs(matrix.get(c, c)) + 1);
    }
    return exceeds;
  }

  private Definite repair(double[][] matrix, DMatrixRMaj left) {
    SymmetricQRAlgorithmDecomposition_DDRM eigen = new SymmetricQRAlgorithmDecomposition_DDRM(true);
    int count = eigen.decompose(left) ? size - fixed : 0;
    double[] escape = null;
    for (int e = 0; e < count; e++) {
      double value = eigen.getEigenvalue(e).real;
      double[] vector = eigen.getEigenVector(e).data;
      double raised = Math.max(1, Math.abs(value));
      for (int c = 0; c < count; c++) {
        for (int d = 0; d < count; d++) {
          double scale = Math.sqrt(floors[c]) * Math.sqrt(floors[d]);
          matrix[fixed + c][fixed + d] += (raised - value) * (vector[c] * vector[d]) * scale;
        }
      }
      if (value < -3) {
        escape = new double[size];
        for (int c = 0; c < count; c++) {
          escape[fixed + c] = vector[c] / Math.sqrt(floors[c] * raised);
          for (int j = 0; j < fixed; j++) {
            escape[j] -= reduced[c][j] * escape[fixed + c];
          }
        }
        Triangles.backward(factor, 0, fixed, escape, 0);
      }
    }
    return new Definite(matrix, 1, escape);
  }

  /** An entry of the factors' block once beta is eliminated. */
  private double complement(int c, int d) {
    return entry(fixed + c, fixed + d, share) - Vectors.dot(reduced[c], reduced[d]);
  }

  /** The sampling variance of the variance of one coordinate's score, less a multiple of beta's. */
  private double noise(int coordinate, double[] regression) {
    double second = 0;
    double fourth = 0;
    for (double[] deviation : deviations) {
      double value =
          deviation[coordinate] - Triangles.dot(regression, 0, deviation, 0, regression.length);
      second += value * value;
      fourth += value * value * value * value;
    }
    double alike = second * second / deviations.length;
    return Math.max(2 * alike, fourth - alike);
  }

  private double entry(int i, int j, double counted) {
    return curvature[i][j] - (i < fixed || j < fixed ? counted : 1) * variance[i][j];
  }

  private double[][] matrix(double counted) {
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix[i][j] = entry(i, j, counted);
      }
    }
    return matrix;
  }

  private double[] factorOfFixed(double counted) {
    double[] lower = new double[Math.multiplyExact(fixed, fixed)];
    for (int i = 0; i < fixed; i++) {
      for (int j = 0; j <= i; j++) {
        lower[i * fixed + j] = entry(i, j, counted);
      }
    }
    Triangles.factorize(lower, 0, fixed);
    return lower;
  }

  /** Of the sum of the rows' outer products, by the power method. */
  private static double largestEigenvalue(double[][] rows) {
    double[] vector = new double[rows[0].length];
    Arrays.fill(vector, 1);
    double value = Math.sqrt(vector.length);
    for (int step = 0; step < 12 && value > 0; step++) {
      double[] next = new double[vector.length];
      for (double[] row : rows) {
        Vectors.add(next, Vectors.dot(row, vector) / value, row);
      }
      vector = next;
      value = Math.sqrt(Vectors.dot(vector, vector));
    }
    return value;
  }
}
