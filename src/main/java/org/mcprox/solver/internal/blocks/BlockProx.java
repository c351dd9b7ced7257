package org.mcprox.solver.internal.blocks;

import java.util.Arrays;

/**
 * The proximal step of lambda |u| + ridge / 2 |u|^2 on one block, with a step s_k for each
 * coordinate: u_k = v_k / (1 + s_k (ridge + lambda / |u|)), or 0 where |v / s| is at most lambda.
 */
public record BlockProx(double lambda, double ridge) {
  private static final int NEWTON_STEPS = 30;

  /** After a Newton step this small, the error is about its square. */
  private static final double NEAR = 0.1;

  /** Where the norm shrinks no coordinate by more than this share, the last norm will do. */
  private static final double SLIGHT = 0.25;

  /**
   * Replaces v, from {@code at} on, with u, and returns |u|.
   *
   * @param lastNorm the block's norm an iteration ago, or 0. Far from the kink it stands in for
   *     |u|, which saves solving for that and leaves the fixed points as they are.
   */
  public float apply(
      float[] values, int at, float[] steps, float scale, float largestStep, float lastNorm) {
    double pull = 0;
    if ((float) (scale * lambda) > 0) {
      boolean far = lambda * scale * largestStep < SLIGHT * lastNorm;
      double norm = far ? lastNorm : solveNorm(values, at, steps, scale, lastNorm);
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

  /** Newton's method on r / |u(r)|, which is concave in r, and linear where the steps are equal. */
  private double solveNorm(float[] values, int at, float[] steps, float scale, float guess) {
    float norm = guess;
    for (int iteration = 0; iteration < NEWTON_STEPS; iteration++) {
      float stiffness = (float) (scale * ridge);
      float rate = (float) (scale * lambda) + norm * stiffness;
      double squares = 0;
      double slope = 0;
      for (int k = 0; k < steps.length; k++) {
        double inverse = 1 / (norm + (double) steps[k] * rate);
        double square = values[at + k] * inverse * (values[at + k] * inverse);
        squares += square;
        slope += square * (1 + steps[k] * stiffness) * inverse;
      }
      if (squares == 0 || (norm == 0 && squares <= 1)) {
        return 0;
      }
      double change = squares * (Math.sqrt(squares) - 1) / slope;
      norm = (float) Math.max(0, norm + change);
      if (Math.abs(change) < NEAR * norm) {
        break;
      }
    }
    return norm;
  }
}
