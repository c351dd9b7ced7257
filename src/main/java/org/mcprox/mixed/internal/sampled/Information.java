package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.eig.SymmetricQRAlgorithmDecomposition_DDRM;
import org.jspecify.annotations.Nullable;
import org.mcprox.solver.internal.Vectors;

/** An estimate of the observed information, with its error, and a metric made from it. */
final class Information {
  /** The share of beta's curvature that a noisy variance may take from it in a metric. */
  private static final double MOST_TAKEN = 0.85;

  private static final double LEAST_SCALE = 0.05;

  /**
   * A positive definite stand-in for the information.
   *
   * @param escape a direction in which the likelihood clearly curves the wrong way, of length 1 in
   *     the matrix
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Definite(double[][] matrix, double mismatch, double @Nullable [] escape) {}

  private final int fixed;
  private final int size;
  private final int samples;
  private final double[][] curvature;

  /** The centred scores, scaled so that their outer products sum to the variance. */
  private final double[][] deviations;

  private final double[][] variance;

  /** For each entry of a factor: its information's standard error, and the least to believe. */
  private final double[] errors;

  private final double[] floors;

  private Information(LouisSums sums) {
    fixed = sums.fixed;
    samples = sums.scores.size();
    curvature = sums.curvature();
    size = curvature.length;
    double[] mean = Vectors.mean(sums.scores.toArray(new double[0][]));
    deviations = new double[samples][size];
    variance = new double[size][size];
    for (int s = 0; s < samples; s++) {
      Vectors.add(
          deviations[s], 1 / Math.sqrt(samples - 1), Vectors.minus(sums.scores.get(s), mean));
    }
    for (int j = 0; j < size; j++) {
      for (double[] deviation : deviations) {
        Vectors.add(variance[j], deviation[j], deviation);
      }
    }
    errors = new double[size - fixed];
    floors = new double[size - fixed];
    for (int c = 0; c < errors.length; c++) {
      double spread = variance[fixed + c][fixed + c];
      errors[c] = Math.sqrt((2 * spread * spread + sums.curvatureVariance(c)) / samples);
      floors[c] = errors[c] + LEAST_SCALE * sums.curvatureScale(c) + 1e-100;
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
    for (int round = 0; round < 2 && sums.scores.size() < most; round++) {
      double excess = information.error() / error;
      if (!(excess > 1.15)) {
        break;
      }
      sums.extend(
          (int) Math.min(most, Math.min(16, excess * excess) * sums.scores.size()),
          spacing,
          stream);
      information = new Information(sums);
    }
    return information;
  }

  double[][] matrix() {
    return subtract(1);
  }

  /** The worst relative standard error of a diagonal entry, roughly. */
  double error() {
    double worst = 0;
    double mean = 0;
    for (int j = 0; j < fixed; j++) {
      double left = Math.max(curvature[j][j] - variance[j][j], 0.1 * curvature[j][j]);
      double ratio = left > 0 ? variance[j][j] / left : 0;
      worst = Math.max(worst, ratio);
      mean += ratio / fixed;
    }
    worst = worst * Math.sqrt(2.0 / samples) + mean * mean * fixed / samples;
    for (int c = 0; c < errors.length; c++) {
      double entry = curvature[fixed + c][fixed + c] - variance[fixed + c][fixed + c];
      worst = Math.max(worst, errors[c] / Math.max(Math.abs(entry), floors[c]));
    }
    return worst;
  }

  /**
   * The likelihood is log-concave in beta, so there only noise needs holding back. In the factors
   * it is not, and what is left of their block once beta is eliminated has its eigenvalues made
   * positive.
   */
  Definite definite() {
    double[][] whitened = new double[samples][];
    double[] factor = factorOfFixed(curvature);
    double taken = 0;
    for (int s = 0; s < samples; s++) {
      whitened[s] = Arrays.copyOf(deviations[s], fixed);
      Triangles.forward(factor, 0, fixed, whitened[s], 0);
      taken += Vectors.dot(whitened[s], whitened[s]) / Math.max(1, fixed);
    }
    double share =
        Math.min((double) samples / (samples + fixed), MOST_TAKEN / largestEigenvalue(whitened));
    double[][] matrix = subtract(share);
    double missed = (1 - share) * taken / Math.max(0.1, 1 - taken);
    double error = error();
    double mismatch = 0.01 + missed * missed + error * error;
    if (size == fixed || !Double.isFinite(mismatch)) {
      return new Definite(matrix, Math.min(1, mismatch), null);
    }
    return repair(matrix, mismatch);
  }

  private Definite repair(double[][] matrix, double mismatch) {
    int count = size - fixed;
    double[] factor = factorOfFixed(matrix);
    double[][] reduced = new double[count][];
    DMatrixRMaj left = new DMatrixRMaj(count, count);
    for (int c = 0; c < count; c++) {
      reduced[c] = Arrays.copyOf(matrix[fixed + c], fixed);
      Triangles.forward(factor, 0, fixed, reduced[c], 0);
      for (int d = 0; d <= c; d++) {
        double entry = matrix[fixed + c][fixed + d] - Vectors.dot(reduced[c], reduced[d]);
        left.set(c, d, entry / Math.sqrt(floors[c]) / Math.sqrt(floors[d]));
        left.set(d, c, left.get(c, d));
      }
    }
    SymmetricQRAlgorithmDecomposition_DDRM eigen = new SymmetricQRAlgorithmDecomposition_DDRM(true);
    if (!Vectors.isFinite(left.data) || !eigen.decompose(left)) {
      return new Definite(matrix, 1, null);
    }
    double[] escape = null;
    double worst = mismatch;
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
      worst = value < 1 ? 1 : worst;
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
    return new Definite(matrix, Math.min(1, worst), escape);
  }

  /** The curvature less the variance, of which only this share counts where beta is involved. */
  private double[][] subtract(double share) {
    double[][] matrix = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix[i][j] = curvature[i][j] - (i < fixed || j < fixed ? share : 1) * variance[i][j];
      }
    }
    return matrix;
  }

  private double[] factorOfFixed(double[][] matrix) {
    double[] factor = new double[Math.multiplyExact(fixed, fixed)];
    for (int j = 0; j < fixed; j++) {
      System.arraycopy(matrix[j], 0, factor, j * fixed, fixed);
    }
    Triangles.factorize(factor, 0, fixed);
    return factor;
  }

  /** Of the sum of the rows' outer products, by the power method. */
  private static double largestEigenvalue(double[][] rows) {
    double[] vector = rows[0];
    double value = Math.sqrt(Vectors.dot(vector, vector));
    for (int step = 0; step < 20 && value > 0; step++) {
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
