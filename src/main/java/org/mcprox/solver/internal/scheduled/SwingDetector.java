package org.mcprox.solver.internal.scheduled;

import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;

/** Tells a step size that throws the iterates back and forth from one that lets them settle. */
final class SwingDetector implements Resumable {
  private static final int LEAST_STEPS = 10;

  private double squares;
  private double products;
  private int steps;

  /** Counts one of the last steps: its squared length, and its product with the step before. */
  void add(double squaredLength, double productWithLast) {
    squares += squaredLength;
    products += productWithLast;
    steps++;
  }

  /**
   * Noise alone makes successive steps correlate by minus half the step times the curvature, so
   * nearly -1 means a step at the limit of stability. Far beyond it the motion is chaotic, with
   * steps as long as the iterate itself.
   */
  boolean swings(double squaredNorm) {
    if (steps < LEAST_STEPS || squares <= 1e-12 * steps * squaredNorm) {
      return false;
    }
    double correlation = products / squares;
    return correlation < -0.9
        || (correlation < -0.2 && squares / steps > Math.max(1, squaredNorm / 10));
  }

  @Override
  public State save() {
    return new State().put("squares", squares).put("products", products).put("steps", steps);
  }

  @Override
  public void restore(State state) {
    squares = state.number("squares");
    products = state.number("products");
    steps = (int) state.whole("steps");
  }
}
