package org.mcprox.fit.internal.selection;

import org.mcprox.fit.LogLikelihood;
import org.mcprox.solver.internal.SparseVector;

/** A point with its log-likelihood. */
public record Scored(SparseVector theta, LogLikelihood logLikelihood) {}
