package org.mcprox.penalty;

/** The convex, possibly non-smooth part g of an objective, known by its proximal operator. */
public interface Penalty {
  /** g(theta), which is infinite outside a constraint. */
  double value(double[] theta);

  /** Replaces theta by the x that minimizes g(x) + |x - theta|^2 / (2 step). */
  void prox(double[] theta, double step);
}
