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
   * Replaces v with u, and returns |u|.
   *
   * @param lastNorm the block's norm an iteration ago, or 0. Far from the kink it stands in for
   *     |u|, which saves solving for that and leaves the fixed points as they are.
   * @param scratch two arrays as long as v
   */
  public float apply(
      float[] values,
      float[] steps,
      float scale,
      float largestStep,
      float lastNorm,
      float[][] scratch) {
    double pull = 0;
    if ((float) (scale * lambda) > 0) {
      boolean far = lambda * scale * largestStep < SLIGHT * lastNorm;
      double norm = far ? lastNorm : solveNorm(values, steps, scale, lastNorm, scratch);
      if (norm == 0) {
        Arrays.fill(values, 0);
        return 0;
      }
      pull = lambda / norm;
    }
    float shrink = (float) ((ridge + pull) * scale);
    shrink(values, steps, shrink, scratch[0]);
    return (float) Math.sqrt(Floats.sum(scratch[0]));
  }

  private static void shrink(float[] values, float[] steps, float rate, float[] squares) {
    for (int k = 0; k < values.length; k++) {
      float value = values[k] / (1 + steps[k] * rate);
      values[k] = value;
      squares[k] = value * value;
    }
  }

  private static void newtonTerms(
      float[] values,
      float[] steps,
      float base,
      float rate,
      float stiffness,
      float[] squares,
      float[] slopes) {
    for (int k = 0; k < values.length; k++) {
      slopes[k] = 1 / (base + steps[k] * rate);
    }
    for (int k = 0; k < values.length; k++) {
      squares[k] = values[k] * slopes[k] * (values[k] * slopes[k]);
    }
    for (int k = 0; k < values.length; k++) {
      slopes[k] *= squares[k] * (1 + steps[k] * stiffness);
    }
  }

  /** Newton's method on r / |u(r)|, which is concave in r, and linear where the steps are equal. */
  private double solveNorm(
      float[] values, float[] steps, float scale, float guess, float[][] scratch) {
    float norm = guess;
    for (int iteration = 0; iteration < NEWTON_STEPS; iteration++) {
      float stiffness = (float) (scale * ridge);
      float rate = (float) (scale * lambda) + norm * stiffness;
      // In this unit, a tiny lambda overflows no float.
      double unit = (double) norm + rate;
      newtonTerms(
          values,
          steps,
          (float) (norm / unit),
          (float) (rate / unit),
          stiffness,
          scratch[0],
          scratch[1]);
      double squares = Floats.sum(scratch[0]) / (unit * unit);
      double slope = Floats.sum(scratch[1]) / (unit * unit * unit);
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
