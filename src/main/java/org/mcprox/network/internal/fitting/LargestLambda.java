package org.mcprox.network.internal.fitting;

import org.mcprox.backend.internal.Interaction;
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
    Interaction b = layout.family.interaction();
    double[] largest = new double[layout.sites];
    workers.forEach(
        layout.sites,
        (site, worker) -> {
          double[] squares = new double[site];
          int[] widths = new int[site];
          int first = b.firstEnd(site);
          for (int high = first; high < b.firstEnd(site + 1); high++) {
            for (int low = 0; low < first; low++) {
              double gradient =
                  model.mean(low, high)
                      - dataSum(layout, observations, model, low, high) / observations.total;
              squares[b.site(low)] += gradient * gradient;
              widths[b.site(low)]++;
            }
          }
          for (int other = 0; other < site; other++) {
            largest[site] = Math.max(largest[site], Math.sqrt(squares[other] / widths[other]));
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
    Interaction b = layout.family.interaction();
    int lowSite = b.site(low);
    int highSite = b.site(high);
    for (int row : observations.incompleteRows) {
      double mean;
      if (data.isMissing(lowSite, row)) {
        mean =
            data.isMissing(highSite, row)
                ? model.mean(low, high)
                : model.given(low, b, high, data.state(highSite, row));
      } else if (data.isMissing(highSite, row)) {
        mean = model.given(high, b, low, data.state(lowSite, row));
      } else {
        mean = b.between(low, data.state(lowSite, row), high, data.state(highSite, row));
      }
      sum += observations.weight(row) * mean;
    }
    return sum;
  }
}
