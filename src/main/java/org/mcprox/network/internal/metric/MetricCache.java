package org.mcprox.network.internal.metric;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** The metric last built, which serves until the working set changes or theta moves away. */
public final class MetricCache implements Resumable {
  /** The built metric with what it was built from, which is all that a checkpoint needs. */
  private record Entry(
      SparseVector theta,
      Snapshots snapshots,
      Metric metric,
      double mismatch,
      @Nullable Control control) {}

  private static final double LARGEST_DRIFT = 0.6;

  private final Layout layout;
  private final Observations observations;
  private final Workers workers;
  private final Monitor monitor;
  private @Nullable Entry entry;
  private @Nullable State saved;
  private boolean controlled;

  public MetricCache(Layout layout, Observations observations, Workers workers, Monitor monitor) {
    this.layout = layout;
    this.observations = observations;
    this.workers = workers;
    this.monitor = monitor;
  }

  public void clear() {
    entry = null;
    saved = null;
  }

  /** Whether the metrics that are built from now on come with a control. */
  public void setControlled(boolean wanted) {
    controlled = wanted;
    saved = null;
  }

  public @Nullable Control control() {
    return entry == null || !controlled ? null : entry.control();
  }

  /** Room for the samples of a new metric, or null if the present one will do at theta. */
  public @Nullable Snapshots wanted(SparseVector theta) {
    return wanted(theta, 0);
  }

  /** The same before a batch of so many samples, which may deserve a better metric. */
  public @Nullable Snapshots wanted(SparseVector theta, long batch) {
    MetricBuilder builder = new MetricBuilder(layout, observations, theta);
    int deserved = builder.samplesDeserved(batch);
    if (entry != null
        && Arrays.equals(entry.theta().indices(), theta.indices())
        && deserved < 2 * entry.snapshots().samples()) {
      double[] drift = Vectors.minus(theta.values(), entry.theta().values());
      double divergence = entry.metric().squaredLength(drift) / observations.total;
      if (layout.largest(theta.with(drift)) < LARGEST_DRIFT
          && divergence < 0.01 * Math.max(16, layout.sites)) {
        return null;
      }
    }
    return new Snapshots(
        layout.sites, layout.states, Math.max(deserved, builder.samplesWanted(controlled)));
  }

  public void rebuild(SparseVector theta, Snapshots snapshots) {
    long start = System.nanoTime();
    clear();
    MetricBuilder builder = new MetricBuilder(layout, observations, theta);
    Metric covariance = builder.covariance(snapshots, 1, workers);
    Control control = controlled ? builder.control(snapshots, covariance, workers) : null;
    entry =
        new Entry(
            theta,
            snapshots,
            builder.observed(covariance),
            builder.mismatch(snapshots.samples()),
            control);
    monitor.charge("metric", start);
  }

  public CurvedProblem.Estimate estimate(double[][] replicates, long samples, double value) {
    Entry present = Objects.requireNonNull(entry);
    return new CurvedProblem.Estimate(
        replicates, samples, present.metric(), present.mismatch(), value);
  }

  @Override
  public State save() {
    if (saved == null) {
      saved =
          entry == null
              ? new State()
              : new State()
                  .put("theta", entry.theta().save())
                  .put("snapshots", entry.snapshots().toBytes());
      saved.put("controlled", controlled);
    }
    return saved;
  }

  @Override
  public void restore(State state) {
    controlled = state.flag("controlled");
    if (state.has("theta")) {
      rebuild(
          SparseVector.restore(state.child("theta")),
          Snapshots.fromBytes(layout.sites, layout.states, state.bytes("snapshots")));
    }
  }
}
