package org.mcprox.solver.internal;

import java.util.Arrays;

/**
 * The proximal step of lambda |u| + ridge / 2 |u|^2 on one block, with a step s_k for each
 * coordinate: u_k = v_k / (1 + s_k (ridge + lambda / |u|)), or 0 where |v / s| is at most lambda.
 */
public record BlockProx(double lambda, double ridge) {
  private static final int NEWTON_STEPS = 30;

  /** Where the norm shrinks no coordinate by more than this share, the last norm will do. */
  private static final double SLIGHT = 0.25;

  /**
   * Replaces v, from {@code at} on, with u, and returns |u|.
   *
   * @param lastNorm the block's norm an iteration ago, or 0. Far from the kink it stands in for
   *     |u|, which saves solving for that and leaves the fixed points as they are.
   */
  float apply(
      float[] values, int at, float[] steps, float scale, float largestStep, float lastNorm) {
    double pull = 0;
    if (lambda > 0) {
      boolean far = lambda * scale * largestStep < SLIGHT * lastNorm;
      double norm = far ? lastNorm : solveNorm(values, at, steps, scale);
      if (norm == 0) {
        Arrays.fill(values, at, at + steps.length, 0);
        return 0;
      }
      pull = lambda / norm;
    }
    float shrink = (float) ((ridge + pull) * scale);
    float squares = 0;
    for (int k = 0; k < steps.length; k++) {
      float value = values[at + k] / (1 + steps[k] * shrink);
      values[at + k] = value;
      squares += value * value;
    }
    return (float) Math.sqrt(squares);
  }

  /** Newton's method on the reciprocal of |u(r)| / r, which is concave in r and so rises to 1. */
  private double solveNorm(float[] values, int at, float[] steps, double scale) {
    double norm = 0;
    for (int iteration = 0; iteration < NEWTON_STEPS; iteration++) {
      double squares = 0;
      double slope = 0;
      for (int k = 0; k < steps.length; k++) {
        double damping = 1 + scale * steps[k] * ridge;
        double inverse = 1 / (norm * damping + scale * steps[k] * lambda);
        double square = values[at + k] * inverse * (values[at + k] * inverse);
        squares += square;
        slope += square * damping * inverse;
      }
      if (squares <= 1) {
        return norm;
      }
      double change = squares * (Math.sqrt(squares) - 1) / slope;
      norm += change;
      if (change < 1e-3 * norm) {
        break;
      }
    }
    return norm;
  }
}
