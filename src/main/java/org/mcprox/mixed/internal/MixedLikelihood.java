package org.mcprox.mixed.internal;

import org.mcprox.solver.internal.BatchGradient;
import org.mcprox.solver.internal.CurvedProblem;

/**
 * The summed negative marginal log-likelihood of a {@link MixedData}, by quadrature or by sampling.
 *
 * <p>The methods declared here take all of theta and stand alone: they need no {@link #begin},
 * their results depend on their arguments only, and a solve must {@link #begin} again after them.
 * An exact likelihood ignores streams and errors.
 */
public interface MixedLikelihood extends CurvedProblem, BatchGradient, AutoCloseable {
  /** A log-likelihood with all its constants. The standard error is 0 if it is exact. */
  record Marginal(double value, double standardError) {}

  /** The effects b = L u given the data, each as [term][level * width + a]. */
  record Effects(double[][] means, double[][] sds) {}

  /**
   * The log-likelihood itself, not its negative.
   *
   * @param error the standard error to aim for; the one reached may be lower, or where sampling is
   *     costly, higher
   */
  Marginal logLikelihood(double[] theta, double error, long stream);

  /**
   * The Hessian of the negative log-likelihood on these ascending coordinates, well enough for
   * standard errors that are right to 1 or 2%. It is not forced to be positive definite.
   */
  double[][] information(double[] theta, int[] coordinates, long stream);

  Effects effects(double[] theta, long stream);

  /** The gradient on all coordinates, to about this many standard errors. */
  double[] score(double[] theta, double error, long stream);

  /** Frees any chains, but not their backend. */
  @Override
  default void close() {}
}
