package org.mcprox.solver.internal.newton;

import java.util.Arrays;
import java.util.Objects;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.internal.Streams;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * A metric from central differences of a gradient, with common random numbers. The matrix's
 * asymmetry measures its noise.
 */
final class DifferencedHessian {
  /** An estimate of the gradient on all coordinates. */
  interface Gradient {
    double[] at(double[] point, long samples, long stream);
  }

  private static final int LARGEST = 4000;
  private static final double GOOD_ENOUGH = 0.1;

  private final Gradient gradient;
  private final Penalty penalty;
  private final boolean exact;

  /** For each coordinate, how far to move it. */
  private final double[] widths;

  private DenseMetric metric = new DenseMetric(new double[0][]);
  private @Nullable SparseVector anchor;
  private long anchorSamples;
  private double mismatch = 1;

  DifferencedHessian(Gradient gradient, Penalty penalty, int dimension, boolean exact) {
    this.gradient = gradient;
    this.penalty = penalty;
    this.exact = exact;
    widths = new double[dimension];
    Arrays.fill(widths, exact ? 1e-5 : 0.1);
  }

  DenseMetric metric() {
    return metric;
  }

  double mismatch() {
    return mismatch;
  }

  /** Measures again, unless the last measurement was good and was made near theta. */
  void refresh(SparseVector theta, long samples, long stream) {
    int size = theta.size();
    if (!exact
        && anchor != null
        && Arrays.equals(anchor.indices(), theta.indices())
        && metric.squaredLength(Vectors.minus(theta.values(), anchor.values())) <= 0.25 * size
        && (mismatch <= GOOD_ENOUGH || samples < 4 * anchorSamples)) {
      return;
    }
    if (size > LARGEST) {
      throw new InputException(
          "the automatic solver differences the oracle along each of "
              + size
              + " free parameters, and its limit is "
              + LARGEST
              + ": give step and batch schedules");
    }
    double[][] columns = new double[size][];
    for (int i = 0; i < size; i++) {
      columns[i] = column(theta, i, samples, Streams.child(stream, i));
    }
    anchor = theta;
    anchorSamples = samples;
    metric = new DenseMetric(size == 0 ? columns : positiveDefinite(columns));
  }

  private double[] column(SparseVector theta, int i, long samples, long stream) {
    int j = theta.indices()[i];
    double[] column = new double[theta.size()];
    for (int attempt = 0; attempt < 8; attempt++) {
      double[] above = theta.toDense();
      double[] below = theta.toDense();
      above[j] += widths[j];
      below[j] -= widths[j];
      if (penalty instanceof CoordinatePenalty bounds) {
        above[j] = Math.min(above[j], bounds.upper(j));
        below[j] = Math.max(below[j], bounds.lower(j));
      }
      double[] change =
          Vectors.minus(gradient.at(above, samples, stream), gradient.at(below, samples, stream));
      if (!Vectors.isFinite(change) || above[j] == below[j]) {
        widths[j] /= 8;
        continue;
      }
      Arrays.setAll(column, k -> change[theta.indices()[k]] / (above[j] - below[j]));
      // A standard error is as wide as curvature allows, and noise wants it no narrower.
      double error =
          Math.min(
              1 / Math.sqrt(Math.abs(column[i])), Math.max(1, Math.abs(theta.values()[i])) / 2);
      double before = widths[j];
      widths[j] = Math.max(1e-8 * Math.abs(theta.values()[i]), exact ? 1e-4 * error : error);
      if (before < 4 * widths[j] && (exact || before > widths[j] / 4)) {
        break;
      }
    }
    return column;
  }

  /** Symmetrizes, and raises each eigenvalue's size to at least the level of the noise. */
  private double[][] positiveDefinite(double[][] columns) {
    int size = columns.length;
    double[] scales = new double[size];
    Arrays.setAll(scales, i -> Math.max(1e-6, Math.sqrt(Math.abs(columns[i][i]))));
    DMatrixRMaj scaled = new DMatrixRMaj(size, size);
    double asymmetry = 0;
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double half = 0.5 / (scales[i] * scales[j]);
        scaled.set(i, j, half * (columns[i][j] + columns[j][i]));
        asymmetry += Math.pow(half * (columns[i][j] - columns[j][i]), 2) / size;
      }
    }
    double floor = Math.max(1e-9, Math.sqrt(asymmetry));
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(scaled)) {
      throw new InputException("the oracle's gradient is not smooth enough to take differences of");
    }
    double[][] matrix = new double[size][size];
    double errors = 0;
    for (int k = 0; k < size; k++) {
      double value = Math.max(floor, Math.abs(eigen.getEigenvalue(k).real));
      errors += floor * floor / (value * value * size);
      double[] vector = Objects.requireNonNull(eigen.getEigenVector(k)).getData().clone();
      Arrays.setAll(vector, i -> vector[i] * scales[i]);
      for (int i = 0; i < size; i++) {
        Vectors.add(matrix[i], value * vector[i], vector);
      }
    }
    mismatch = Math.min(1, errors + (size == 1 ? GOOD_ENOUGH : 0.05));
    return matrix;
  }
}
