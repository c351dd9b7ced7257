package org.mcprox.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * Drops from a refit the edges that the lasso took in only to make up for shrinking the others:
 * weakest first, each whose Wald statistic is below the criterion's price of a parameter.
 *
 * @param theta on the coordinates that stay, moved as the quadratic model says
 * @param loss the fall of the log-likelihood, by that model
 */
record Pruning(SparseVector theta, double loss) {
  /** Wald statistics understate large effects, so these always stay. */
  private static final double LARGE_EFFECT = 2;

  /**
   * The metric is the summed likelihood's at the refit, and its inverse is too large by a factor.
   */
  static Pruning of(
      Layout layout, SparseVector refit, Metric metric, double inflation, double price) {
    int edges = layout.pairCount(refit.indices());
    double range = Vectors.largest(layout.family.interaction().table());
    double[] values = refit.values().clone();
    Covariances covariances = new Covariances(layout, refit, metric);
    boolean[] dropped = new boolean[values.length];
    double loss = 0;
    while (true) {
      int weakest = -1;
      double least = price;
      for (int i = 0; i < edges; i++) {
        double wald = inflation * values[i] * values[i] / covariances.variances[i];
        if (!dropped[i] && wald < least && Math.abs(values[i]) * range < LARGE_EFFECT) {
          weakest = i;
          least = wald;
        }
      }
      if (weakest < 0) {
        break;
      }
      loss += least / 2;
      dropped[weakest] = true;
      covariances.fixAtZero(weakest, values);
    }
    int[] kept =
        IntStream.range(0, values.length)
            .filter(i -> !dropped[i])
            .map(i -> refit.indices()[i])
            .toArray();
    return new Pruning(refit.with(values).on(kept), loss);
  }

  State save() {
    return new State().put("theta", theta.save()).put("loss", loss);
  }

  static Pruning restore(State state) {
    return new Pruning(SparseVector.restore(state.child("theta")), state.number("loss"));
  }

  /** The estimates' covariances, given that the dropped edges are zero. */
  private static final class Covariances {
    final double[] variances;

    private final Metric metric;
    private final CoordinatePenalty ridge;

    /** For each dropped edge, the root of what fixing it took from the covariance matrix. */
    private final List<double[]> taken = new ArrayList<>();

    Covariances(Layout layout, SparseVector refit, Metric metric) {
      this.metric = metric;
      int edges = layout.pairCount(refit.indices());
      ridge =
          new CoordinatePenalty() {
            @Override
            public double slope(int position) {
              return 0;
            }

            @Override
            public double ridge(int position) {
              return position < edges ? NetworkPenalty.WEAK_RIDGE : 0;
            }
          };
      variances =
          metric instanceof DenseMetric dense
              ? dense.inverseDiagonal(ridge)
              : ((TreeMetric) metric).edgeVariances();
    }

    void fixAtZero(int edge, double[] values) {
      double[] zero = new double[values.length];
      double[] unit = zero.clone();
      unit[edge] = -1;
      double[] column = metric.minimize(zero, unit, ridge, zero, 0);
      for (double[] root : taken) {
        Vectors.add(column, -root[edge], root);
      }
      Vectors.add(values, -values[edge] / column[edge], column);
      // A tree's edges are uncorrelated with one another.
      if (metric instanceof DenseMetric) {
        Vectors.add(zero, 1 / Math.sqrt(column[edge]), column);
        Arrays.setAll(variances, i -> variances[i] - zero[i] * zero[i]);
        taken.add(zero);
      }
    }
  }
}
