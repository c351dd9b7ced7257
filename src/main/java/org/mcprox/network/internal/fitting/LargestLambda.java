package org.mcprox.network.internal.fitting;

import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Centring;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** The smallest lambda at which every penalized parameter is zero. */
final class LargestLambda {
  private LargestLambda() {}

  /**
   * At the best model with no edges, whose sites are independent, the gradient has a closed form.
   */
  static double of(Layout layout, Observations observations, SparseVector empty, Workers workers) {
    double[] marginals = layout.energy(empty).fieldMarginals();
    Centring model = new Centring(layout.family.interaction(), marginals);
    double[] largest = new double[layout.sites];
    workers.forEach(
        layout.sites,
        (high, worker) -> {
          for (int low = 0; low < high; low++) {
            double gradient =
                model.mean(low, high)
                    - dataSum(layout, observations, model, low, high) / observations.total;
            largest[high] = Math.max(largest[high], Math.abs(gradient));
          }
        });
    double fields = 0;
    if (layout.family.penalizesFields()) {
      Moments excess =
          new Moments(new double[0], Vectors.minus(marginals, observations.frequencies));
      fields = Vectors.largest(layout.project(layout.fieldCoordinates(), excess));
    }
    return Math.max(fields, Vectors.largest(largest));
  }

  private static double dataSum(
      Layout layout, Observations observations, Centring model, int low, int high) {
    NetworkData data = observations.data;
    double sum = observations.pairSums[Pairs.index(low, high)];
    for (int row : observations.incompleteRows) {
      double mean;
      if (data.isMissing(low, row)) {
        mean =
            data.isMissing(high, row)
                ? model.mean(low, high)
                : model.given(low, data.state(high, row));
      } else if (data.isMissing(high, row)) {
        mean = model.given(high, data.state(low, row));
      } else {
        mean = layout.family.interaction().between(data.state(low, row), data.state(high, row));
      }
      sum += observations.weight(row) * mean;
    }
    return sum;
  }
}
