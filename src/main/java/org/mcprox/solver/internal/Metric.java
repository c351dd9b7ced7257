package org.mcprox.solver.internal;

import org.mcprox.penalty.Penalty;

/** A positive definite matrix H on a working set, in which proximal steps are taken. */
public interface Metric {
  double[] times(double[] vector);

  /** H's diagonal, or a good scaling of the coordinates. */
  double[] diagonal();

  /**
   * The x that minimizes gradient'(x - from) + (x - from)'H(x - from) / 2 + penalty(x).
   *
   * @param guess where to start looking; it is not changed
   * @param accuracy how far above the minimum that value may be left
   */
  default double[] minimize(
      double[] from, double[] gradient, Penalty penalty, double[] guess, double accuracy) {
    return AcceleratedStep.minimize(this, from, gradient, penalty, guess, accuracy);
  }

  default double squaredLength(double[] vector) {
    return Vectors.dot(vector, times(vector));
  }
}
