package org.mcprox.fit.internal.selection;

import org.mcprox.fit.LogLikelihood;
import org.mcprox.solver.internal.SparseVector;

/**
 * A point with its log-likelihood.
 *
 * @param strain that of the solve which found it: its samples over the usual number
 */
public record Scored(SparseVector theta, LogLikelihood logLikelihood, double strain) {
  public Scored(SparseVector theta, LogLikelihood logLikelihood) {
    this(theta, logLikelihood, 0);
  }
}
