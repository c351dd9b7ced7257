package org.mcprox.mixed.internal.exact;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Vectors;

/**
 * Makes the observed information fit to take steps in. The likelihood is log-concave in beta, so
 * only the curvature that is left for L can be negative, and that has its sign turned.
 */
final class PositiveMetric {
  /** Keeps aliased columns from a curvature of zero or, by rounding, less. */
  private static final double DAMPING = 1e-11;

  /** The least curvature of L, as a share of what it would be if the effects were known. */
  private static final double LEAST = 1e-8;

  private PositiveMetric() {}

  /**
   * Changes the matrix in place.
   *
   * @param complete the complete-data information of its last coordinates, the entries of L
   */
  static DenseMetric of(double[][] matrix, double[][] complete) {
    int entries = complete.length;
    int fixed = matrix.length - entries;
    for (int j = 0; j < fixed; j++) {
      matrix[j][j] = Math.max(0, matrix[j][j]) * (1 + DAMPING) + 1e-200;
    }
    if (entries == 0) {
      return new DenseMetric(matrix);
    }
    Cholesky beta = new Cholesky(matrix, fixed, DAMPING / 10);
    double[][] explained = new double[entries][];
    double[] scale = new double[entries];
    DMatrixRMaj left = new DMatrixRMaj(entries, entries);
    for (int s = 0; s < entries; s++) {
      explained[s] = beta.whiten(matrix[fixed + s]);
      scale[s] = Math.sqrt(Math.abs(complete[s][s])) + 1e-100;
      for (int t = 0; t <= s; t++) {
        double rest = matrix[fixed + s][fixed + t] - Vectors.dot(explained[s], explained[t]);
        left.set(s, t, rest / (scale[s] * scale[t]));
        left.set(t, s, left.get(s, t));
      }
    }
    if (entries == 1) {
      matrix[fixed][fixed] += shortfall(left.get(0)) * scale[0] * scale[0];
      return new DenseMetric(matrix);
    }
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(entries, true, true);
    for (int e = Vectors.isFinite(left.data) && eigen.decompose(left) ? 0 : entries;
        e < entries;
        e++) {
      double added = shortfall(eigen.getEigenvalue(e).real);
      DMatrixRMaj vector = eigen.getEigenVector(e);
      for (int s = 0; s < entries; s++) {
        for (int t = 0; t < entries; t++) {
          matrix[fixed + s][fixed + t] +=
              added * (vector.get(s) * scale[s]) * (vector.get(t) * scale[t]);
        }
      }
    }
    return new DenseMetric(matrix);
  }

  private static double shortfall(double curvature) {
    return Math.max(Math.abs(curvature), LEAST) - curvature;
  }
}
