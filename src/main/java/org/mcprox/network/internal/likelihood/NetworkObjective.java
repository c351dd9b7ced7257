package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.metric.MetricCache;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** A network's summed negative log-likelihood, whether enumerated or sampled. */
public abstract class NetworkObjective implements CurvedProblem, AutoCloseable {
  /** The curvature of a log-probability changes by at most e to the size of a step. */
  private static final double LARGEST_MOVE = 1.5;

  private static final int FEW_SITES = 400;

  public final Layout layout;
  public final Observations observations;
  public final Monitor monitor;
  final MetricCache metrics;

  NetworkObjective(Layout layout, Observations observations, Backend backend, Monitor monitor) {
    this.layout = layout;
    this.observations = observations;
    this.monitor = monitor;
    metrics = new MetricCache(layout, observations, backend.workers(), monitor);
  }

  /** Fills the snapshots with nearly independent draws from the model at theta. */
  abstract void draw(SparseVector theta, Snapshots snapshots, long stream);

  @Override
  public abstract void close();

  @Override
  public String label(int coordinate) {
    return layout.label(coordinate);
  }

  @Override
  public long firstBatch() {
    return (long) Math.max(8192, Math.min(4 * observations.total, 65_536));
  }

  @Override
  public double usualSamples(double tolerance) {
    return Math.max((double) firstBatch(), observations.total / (tolerance * tolerance));
  }

  /** A step that moves each site's distribution by a small Kullback-Leibler divergence. */
  @Override
  public double firstRadius() {
    return 0.25 * Math.sqrt(observations.total * Math.max(8, layout.sites));
  }

  /** Fields are not held: they follow the edges, by as much as a node's edges add up to. */
  @Override
  public double safeFraction(SparseVector theta, double[] step) {
    int edges = layout.pairCount(theta.indices());
    double largest = layout.largest(theta.with(step).on(Arrays.copyOf(theta.indices(), edges)));
    return Math.min(1, LARGEST_MOVE / Math.max(largest, Vectors.largest(step) / 4));
  }

  /** The gradient and the Hessian on a working set. */
  @SuppressWarnings("ArrayRecordComponent")
  record Curve(double[] gradient, Metric metric, double blur) {}

  /**
   * For a search, after {@link #begin}.
   *
   * @param parameters how many of the point's coordinates are fitted
   * @param error allowed in the gradient, in standard errors
   */
  abstract Curve curveAt(SparseVector point, int parameters, double error, long stream);

  /** The observed information on theta's working set, where it can be had exactly. */
  double @Nullable [][] exactInformation(SparseVector theta) {
    return null;
  }

  @Override
  public Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, long stream) {
    // A full metric costs the cube of the working set, and a scan of few pairs little.
    int room =
        layout.sites > FEW_SITES
            ? wideRoom(theta)
            : Math.max(250, Vectors.nonZeros(theta.values()) / 3);
    return scan(theta, penalty, samples, room, stream);
  }

  /** With room for so many zeros in the working set. */
  abstract Scan scan(
      SparseVector theta, CoordinatePenalty penalty, long samples, int room, long stream);

  int wideRoom(SparseVector theta) {
    return Math.max(Math.max(500, 2 * layout.sites), Vectors.nonZeros(theta.values()));
  }
}
