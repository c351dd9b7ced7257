package org.mcprox.network.internal.metric;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.mcprox.fit.internal.selection.Expansion;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.Groups;
import org.mcprox.solver.internal.Vectors;

/**
 * A metric for large sparse networks, in linear time and memory: each field is regressed on its
 * earlier neighbours' fields, each edge on its two nodes' fields, and the residuals are taken to be
 * uncorrelated. On a tree that is the exact Hessian.
 */
public final class TreeMetric implements Expansion.SeparateTerms {
  private final LocalRegression[] regressions;

  /** Positions in the working set, with every parent before its children, and the edges last. */
  private final int[] order;

  private final int edges;
  private final double[] diagonal;

  TreeMetric(LocalRegression[] regressions, int[] order, int edges, double[] diagonal) {
    this.regressions = regressions;
    this.order = order;
    this.edges = edges;
    this.diagonal = diagonal;
  }

  @Override
  public double[] times(double[] vector) {
    double[] product = vector.clone();
    for (int k = order.length - 1; k >= 0; k--) {
      regressions[order[k]].spread(product[order[k]], product);
    }
    for (int i : order) {
      product[i] = regressions[i].variance() * product[i] + regressions[i].predict(product);
    }
    return product;
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public double[] termVariances() {
    double[] variances = new double[edges];
    Arrays.setAll(variances, edge -> 1 / regressions[edge].variance());
    return variances;
  }

  /** With unpenalized fields the residuals' coefficients separate, and each has a closed form. */
  @Override
  public double[] minimize(
      double[] from, double[] gradient, Penalty penalty, double[] guess, double accuracy) {
    if (!(penalty instanceof CoordinatePenalty separate)
        || (edges < from.length && separate.slope(edges) + separate.ridge(edges) > 0)) {
      return Expansion.SeparateTerms.super.minimize(from, gradient, penalty, guess, accuracy);
    }
    double[] to = from.clone();
    double[] carried = new double[from.length];
    for (int i = 0; i < from.length; i++) {
      double size = 1 / regressions[i].variance();
      to[i] =
          separate.proxOf(
              i, from[i] - size * (gradient[i] - regressions[i].predict(gradient)), size);
    }
    for (int[] members : separate.groups()) {
      double[] curvatures =
          Arrays.stream(members).mapToDouble(i -> regressions[i].variance()).toArray();
      double[] pulls =
          Arrays.stream(members)
              .mapToDouble(
                  i ->
                      regressions[i].variance() * from[i]
                          - gradient[i]
                          + regressions[i].predict(gradient))
              .toArray();
      double[] block = Groups.minimize(pulls, curvatures, separate.slope(members[0]));
      for (int k = 0; k < members.length; k++) {
        to[members[k]] = block[k];
      }
    }
    for (int i = 0; i < from.length; i++) {
      regressions[i].spread(to[i] - from[i], carried);
    }
    Vectors.add(to, -1, carried);
    return to;
  }

  /** With each residual's variance times a factor. */
  TreeMetric scaled(IntToDoubleFunction factors) {
    LocalRegression[] scaled = new LocalRegression[regressions.length];
    Arrays.setAll(scaled, i -> regressions[i].scaled(factors.applyAsDouble(i)));
    return new TreeMetric(scaled, order, edges, diagonal);
  }
}
