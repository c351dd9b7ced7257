package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.experiment.Curve;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.exact.ExactRows;
import org.mcprox.network.internal.metric.MetricBuilder;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.BatchGradient;
import org.mcprox.solver.internal.Candidates;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** A small network's likelihood by enumeration, for both solvers. */
public final class EnumeratedObjective extends NetworkObjective implements BatchGradient {
  /** The most configurations, the missing cells' included, that one gradient may list. */
  public static final double FEASIBLE = 1 << 25;

  /** The curvature, in rows, that every coordinate is given, so that a flat one stays put. */
  private static final double LEAST_CURVATURE = 1e-7;

  /** The share of the model's covariance that is mixed into the observed information, by turns. */
  private static final double[] BLENDS = {0.002, 0.2};

  private final Workers workers;
  private final int[] coordinates;
  private final Pairs allPairs;
  private final PairVariances variances;
  private final ExactRows rows;
  private @Nullable Evaluation last;

  /** The summed negative log-likelihood at a point, and its gradient on all coordinates. */
  private record Evaluation(SparseVector support, double value, SparseVector gradient) {}

  public EnumeratedObjective(
      Layout layout, Observations observations, Backend backend, Monitor monitor) {
    super(layout, observations, backend, monitor);
    workers = backend.workers();
    coordinates = Vectors.union(Vectors.range(layout.pairs), layout.fieldCoordinates());
    allPairs = layout.pairsOf(coordinates);
    variances = new PairVariances(layout, observations);
    rows = ExactRows.of(layout, observations, workers);
  }

  @Override
  public Sampling sampling() {
    return Sampling.EXACT;
  }

  @Override
  public void begin(SparseVector theta, long stream) {
    metrics.clear();
  }

  @Override
  public SparseVector gradient(SparseVector theta, long samples, long stream) {
    double[] mean = new double[coordinates.length];
    Vectors.add(mean, 1 / observations.total, evaluate(theta).gradient().values());
    return new SparseVector(layout.dimension(), coordinates, mean);
  }

  public double logLikelihood(SparseVector theta) {
    return -evaluate(theta).value();
  }

  @Override
  public double lastValue() {
    return Objects.requireNonNull(last).value() / observations.total;
  }

  @Override
  public Estimate estimate(SparseVector theta, long samples, long stream) {
    Evaluation evaluation = evaluate(theta);
    double[][] gradient = {evaluation.gradient().on(theta.indices()).values()};
    Metric exact = exactMetric(theta, true);
    if (exact != null) {
      return new Estimate(gradient, 0, exact, 0.01, evaluation.value());
    }
    Snapshots snapshots = metrics.wanted(theta);
    if (snapshots != null) {
      draw(theta, snapshots, stream);
      metrics.rebuild(theta, snapshots);
    }
    return metrics.estimate(gradient, 0, evaluation.value());
  }

  @Override
  Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, int room, long stream) {
    double[] curvatures = variances.curvatures(allPairs, coordinates.length, observations.total);
    return Candidates.choose(
        theta,
        penalty,
        evaluate(theta).gradient(),
        new double[coordinates.length],
        curvatures,
        room);
  }

  @Override
  Curve curveAt(SparseVector point, int parameters, double error, long stream) {
    double[] gradient = evaluate(point).gradient().on(point.indices()).values();
    Metric metric = exactMetric(point, false);
    if (metric != null) {
      return new Curve(gradient, metric, 0);
    }
    MetricBuilder builder = new MetricBuilder(layout, observations, point);
    Snapshots snapshots = builder.roomToSearch(error);
    draw(point, snapshots, stream);
    return new Curve(
        gradient,
        builder.observed(builder.unbiased(snapshots, parameters, workers)),
        1 / Math.sqrt(snapshots.samples()));
  }

  @Override
  double @Nullable [][] exactInformation(SparseVector theta) {
    evaluate(theta);
    ExactRows.Curvature curvature = rows.curvature(theta.indices(), false);
    return curvature == null ? null : curvature.observed();
  }

  @Override
  void draw(SparseVector theta, Snapshots snapshots, long stream) {
    evaluate(theta);
    snapshots.add(rows.draws(snapshots.samples(), stream));
  }

  @Override
  public State save() {
    return new State().put("metric", metrics.save());
  }

  @Override
  public void restore(State state) {
    metrics.restore(state.child("metric"));
  }

  @Override
  public void close() {
    last = null;
  }

  private Evaluation evaluate(SparseVector theta) {
    SparseVector support = theta.on(theta.support());
    if (last != null
        && Arrays.equals(last.support().indices(), support.indices())
        && Arrays.equals(last.support().values(), support.values())) {
      return last;
    }
    monitor.check();
    long start = System.nanoTime();
    last = null;
    ExactRows.Value value = rows.at(layout.energy(theta));
    last =
        new Evaluation(
            support,
            value.value(),
            new SparseVector(
                layout.dimension(), coordinates, layout.project(coordinates, value.excess())));
    monitor.charge("gradient", start);
    return last;
  }

  /**
   * At the point last evaluated. Far from the minimum, missing cells can make the Hessian
   * indefinite.
   */
  private @Nullable Metric exactMetric(SparseVector theta, boolean rough) {
    long start = System.nanoTime();
    ExactRows.Curvature curvature = rows.curvature(theta.indices(), rough);
    if (curvature == null) {
      return null;
    }
    double[][] matrix = blend(curvature, 1);
    for (int turn = 0; turn < BLENDS.length && observations.incompleteRows.length > 0; turn++) {
      double[][] blended = blend(curvature, BLENDS[turn]);
      Cholesky factor = new Cholesky(blended, blended.length, 0);
      if (IntStream.range(0, blended.length).noneMatch(factor::isPassedOver)) {
        matrix = blended;
        break;
      }
    }
    monitor.charge("metric", start);
    return new DenseMetric(matrix);
  }

  private double[][] blend(ExactRows.Curvature curvature, double share) {
    double[][] matrix = new double[curvature.complete().length][curvature.complete().length];
    for (int i = 0; i < matrix.length; i++) {
      Vectors.add(matrix[i], share, curvature.complete()[i]);
      Vectors.add(matrix[i], 1 - share, curvature.observed()[i]);
      matrix[i][i] += LEAST_CURVATURE + 1e-12 * observations.total;
    }
    return matrix;
  }
}
