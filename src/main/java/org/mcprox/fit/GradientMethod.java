package org.mcprox.fit;

/** How a model's gradient is computed. */
public enum GradientMethod {
  /** The faster of the other two. */
  AUTO,
  /** By Markov chain Monte Carlo. */
  MCMC,
  /** By enumeration or quadrature. Refused where that is infeasible. */
  EXACT
}
