package org.mcprox.network.internal.exact;

import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;

/** A small network's summed negative log-likelihood on some rows, by listing configurations. */
public interface ExactRows {
  /**
   * At one point.
   *
   * @param excess on all pairs and states: the model's sums over the rows, less the data's
   */
  record Value(double value, Moments excess) {}

  static ExactRows of(Layout layout, Observations observations, Workers workers) {
    return observations.data.isTwoState()
        ? new BinaryRows(layout, observations)
        : new ListedRows(layout, observations, workers);
  }

  /** The configurations that one gradient lists, the missing cells' included. */
  static double configurations(NetworkData data) {
    double count = 1;
    for (int site = 0; site < data.sites(); site++) {
      count *= data.coding().labels(site).size();
    }
    for (int row = 0; count < 1e12 && data.missingCells() > 0 && row < data.rows(); row++) {
      double own = 1;
      for (int site = 0; site < data.sites(); site++) {
        own *= data.isMissing(site, row) ? data.coding().labels(site).size() : 1;
      }
      count += own == 1 ? 0 : own;
    }
    return count;
  }

  /** About the nanoseconds that one gradient takes. */
  static double cost(NetworkData data) {
    return configurations(data) * (data.isTwoState() ? 2.5 : 25);
  }

  Value at(Energy energy);

  /** Draws from the model at the last point, as [site][draw], unless its curvature is exact. */
  default byte[] draws(int count, long stream) {
    throw new UnsupportedOperationException();
  }

  /**
   * At the last point, the covariance of these coordinates' statistics times the rows, and the
   * observed information. Null if it must be estimated from {@link #draws}.
   *
   * @param rough whether it may be off by a few percent, as a metric may
   */
  default @Nullable Curvature curvature(int[] coordinates, boolean rough) {
    return null;
  }

  /** The information if no cell were missing, and as it is. */
  @SuppressWarnings("ArrayRecordComponent")
  record Curvature(double[][] complete, double[][] observed) {}
}
