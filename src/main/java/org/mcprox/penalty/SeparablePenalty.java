package org.mcprox.penalty;

/**
 * A convex penalty that is a sum over coordinates, g(x) = sum of g_j(x_j).
 *
 * <p>The automatic solver then works only on the coordinates that are not zero or may leave zero,
 * and gives each a step of its own. It finds from the proximal operator which those are.
 */
public interface SeparablePenalty extends Penalty {
  /** g_j(x), which is infinite outside a constraint. */
  double value(int coordinate, double x);

  /** The z that minimizes g_j(z) + (z - x)^2 / (2 step). Where that is 0, return exactly 0. */
  double prox(int coordinate, double x, double step);

  @Override
  default double value(double[] theta) {
    double sum = 0;
    for (int j = 0; j < theta.length; j++) {
      sum += value(j, theta[j]);
    }
    return sum;
  }

  @Override
  default void prox(double[] theta, double step) {
    for (int j = 0; j < theta.length; j++) {
      theta[j] = prox(j, theta[j], step);
    }
  }
}
