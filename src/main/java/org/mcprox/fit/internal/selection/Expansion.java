package org.mcprox.fit.internal.selection;

import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.SparseVector;

/**
 * The summed negative log-likelihood to second order. Arrays are in step with the point's.
 *
 * @param point a refit, with zeros for the terms that might join it
 * @param metric the Hessian: a {@link DenseMetric}, or a {@link SeparateTerms}
 * @param blur the sampling error of the metric's correlations; 0 if it is exact
 * @param roughness the share of a change in deviance by which the quadratic may miss it
 * @param rooms for a term whose statistic is a bounded count, how far the data's count is from its
 *     least and from its most; else empty
 * @param safeFraction how much of a step from the point may be taken as a refit's start
 */
@SuppressWarnings("ArrayRecordComponent")
public record Expansion(
    SparseVector point,
    double[] gradient,
    Metric metric,
    double blur,
    double roughness,
    IntFunction<double[]> rooms,
    ToDoubleFunction<double[]> safeFraction) {
  /** A metric in which the first coordinates are independent once the rest have adjusted. */
  public interface SeparateTerms extends Metric {
    /** Their entries of the inverse's diagonal. */
    double[] termVariances();
  }
}
