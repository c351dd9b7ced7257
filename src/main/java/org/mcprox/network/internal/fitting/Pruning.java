package org.mcprox.network.internal.fitting;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.likelihood.NetworkObjective;
import org.mcprox.network.internal.metric.MetricBuilder;
import org.mcprox.network.internal.metric.TreeMetric;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.CurvedProblem.Estimate;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * Drops the edges that the lasso took in only to make up for shrinking the others. One Newton step
 * undoes the shrinkage; then, weakest first, each edge goes whose Wald statistic is below the
 * criterion's price of a parameter.
 *
 * @param theta on the coordinates that stay, as a start for their refit
 * @param loss what the dropped edges would add to the log-likelihood, by the quadratic model
 */
record Pruning(SparseVector theta, double loss) {
  /** Samples a row for a gradient that blurs a z-score by about a tenth. */
  private static final double SAMPLES_PER_ROW = 200;

  /** At the minimum under a penalty on the summed scale, whose slope is then the gradient. */
  static Pruning atMinimum(
      NetworkObjective problem,
      SparseVector theta,
      CoordinatePenalty penalty,
      double price,
      long stream) {
    double[] gradient = new double[theta.size()];
    Arrays.setAll(
        gradient, i -> -Math.signum(theta.values()[i]) * penalty.slope(theta.indices()[i]));
    return of(problem, theta, gradient, problem.metricAt(theta, stream), price);
  }

  /** At any point. The zeros of its working set may come back. */
  static Pruning near(NetworkObjective problem, SparseVector theta, double price, long stream) {
    problem.begin(theta, Streams.child(stream, 0));
    long samples = (long) (SAMPLES_PER_ROW * problem.observations.total);
    Estimate estimate = problem.estimate(theta, samples, Streams.child(stream, 1));
    return of(problem, theta, Vectors.mean(estimate.replicates()), estimate.metric(), price);
  }

  private static Pruning of(
      NetworkObjective problem, SparseVector point, double[] slope, Metric metric, double price) {
    Layout layout = problem.layout;
    int edges = layout.pairCount(point.indices());
    double inflation = new MetricBuilder(layout, problem.observations, point).inverseInflation();
    double[] start = point.values().clone();
    double[] gradient = Arrays.stream(slope).map(each -> each / inflation).toArray();
    double[] values = metric.minimize(start, gradient, CoordinatePenalty.NONE, start, 0);
    Covariances covariances = new Covariances(metric);
    boolean[] dropped = new boolean[values.length];
    double loss = 0;
    while (true) {
      int weakest = -1;
      double least = price;
      for (int i = 0; i < edges; i++) {
        double wald = inflation * values[i] * values[i] / covariances.variances[i];
        if (!dropped[i] && wald < least) {
          weakest = i;
          least = wald;
        }
      }
      if (weakest < 0) {
        break;
      }
      problem.monitor.check();
      loss += least / 2;
      dropped[weakest] = true;
      covariances.fixAtZero(weakest, values, start);
    }
    double[] step = Vectors.minus(values, start);
    double trusted = problem.firstRadius() / Math.sqrt(metric.squaredLength(step));
    Vectors.add(start, Math.min(trusted, problem.safeFraction(point, step)), step);
    int[] kept =
        IntStream.range(0, values.length)
            .filter(i -> !dropped[i])
            .map(i -> point.indices()[i])
            .toArray();
    return new Pruning(point.with(start).on(kept), loss);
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

    /** A dense metric's inverse. A dropped edge's row becomes the root of what it took from it. */
    private final double[][] inverse;

    private final double[][] roots;
    private int dropped;

    Covariances(Metric metric) {
      this.metric = metric;
      inverse = metric instanceof DenseMetric dense ? dense.inverse() : new double[0][];
      roots = new double[inverse.length][];
      variances =
          metric instanceof TreeMetric tree
              ? tree.edgeVariances()
              : new DenseMetric(inverse).diagonal();
    }

    /** Moves each point to the nearest one, in the metric, at which the edge is zero too. */
    void fixAtZero(int edge, double[]... points) {
      if (metric instanceof TreeMetric tree) {
        for (double[] point : points) {
          tree.removeEdge(edge, point);
        }
        return;
      }
      double[] root = inverse[edge];
      Vectors.subtractRows(root, 0, roots, 0, dropped, k -> roots[k][edge]);
      for (double[] point : points) {
        Vectors.add(point, -point[edge] / root[edge], root);
      }
      double scale = 1 / Math.sqrt(root[edge]);
      for (int i = 0; i < root.length; i++) {
        root[i] *= scale;
        variances[i] -= root[i] * root[i];
      }
      roots[dropped++] = root;
    }
  }
}
