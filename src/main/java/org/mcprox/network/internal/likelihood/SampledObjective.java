package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.experiment.Curve;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.metric.Control;
import org.mcprox.network.internal.metric.MetricBuilder;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.network.internal.sampling.DataMoments;
import org.mcprox.network.internal.sampling.Measurement;
import org.mcprox.network.internal.sampling.ModelChains;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** A network's likelihood by persistent Gibbs chains, for the automatic solver. */
public final class SampledObjective extends NetworkObjective {
  static final int GROUPS = 16;

  private static final int CHAINS = 1024;

  /** A cautious figure for how many times fewer samples a control needs. */
  static final double CONTROL_GAIN = 8;

  private static final int SNAPSHOT_SWEEPS = 1;

  /** A control leaves about this many times more noise in the edges than in the raw statistics. */
  private static final double EDGE_SHARE = 1.6;

  /** Slow modes are few, and mostly the fields' business, so a search waits no longer for them. */
  private static final double LONGEST_SEARCH = 1;

  /** Chains whose statistics stay correlated for longer than this get cluster moves. */
  private static final double SLOW = 10;

  private static final double LONGEST_MEMORY = 100;

  private final Backend backend;
  private final ModelChains chains;
  private final DataMoments data;
  private final EdgeScan edges;

  /** The integrated autocorrelation time, in sweeps, as last measured. */
  private double memory;

  public SampledObjective(
      Layout layout, Observations observations, Backend backend, Monitor monitor) {
    super(layout, observations, backend, monitor);
    this.backend = backend;
    chains = newChains();
    data = new DataMoments(backend, layout.family.interaction(), observations, monitor);
    edges = new EdgeScan(layout, observations, chains, data, backend.workers());
  }

  @Override
  public Sampling sampling() {
    return Sampling.MARKOV;
  }

  /** The data's rows are draws from something near the fitted model, so chains start from them. */
  @Override
  public void begin(SparseVector theta, long stream) {
    metrics.clear();
    metrics.setControlled(false);
    memory = 2;
    Energy energy = layout.energy(theta);
    int[] rows =
        observations.resample(
            Vectors.range(observations.data.rows()), chains.distinct, Streams.child(stream, 0));
    chains.startAt(observations.data, rows);
    chains.setEffort(ModelChains.Effort.PLAIN);
    chains.setModel(energy);
    chains.run(10, Streams.child(stream, 1));
    data.begin(energy, Streams.child(stream, 2));
  }

  @Override
  public void aim(SparseVector start, double tolerance) {
    metrics.setControlled(
        new MetricBuilder(layout, observations, start).isWorthControlling(usualSamples(tolerance)));
  }

  @Override
  public Estimate estimate(SparseVector theta, long samples, long stream) {
    Snapshots snapshots = metrics.wanted(theta, samples);
    long sweeps = Math.max(chains.sweepsFor(samples), (long) (3 * memory));
    long start = System.nanoTime();
    settle(layout.energy(theta), sweeps, Streams.child(stream, 0));
    for (int piece = 0; snapshots != null && !snapshots.isFull(); piece++) {
      // A long batch can afford snapshots that are further apart.
      long spacing = Math.min((long) memory, samples / 16 / snapshots.samples());
      chains.run(Math.max(SNAPSHOT_SWEEPS, spacing), Streams.child(stream, -1 - piece));
      snapshots.add(chains.states(snapshots.room()));
    }
    monitor.charge("gradient", start);
    if (snapshots != null) {
      metrics.rebuild(theta, snapshots);
    }
    Gradients gradients =
        measure(chains, theta, sweeps, metrics.control(), Streams.child(stream, 1));
    Estimate estimate = metrics.estimate(gradients.best(), sweeps * chains.count, Double.NaN);
    measureMemory(gradients, estimate);
    return estimate;
  }

  @Override
  public Estimate estimateAfresh(SparseVector theta, long samples, long stream) {
    long start = System.nanoTime();
    Energy energy = layout.energy(theta);
    try (ModelChains fresh = newChains()) {
      long sweeps = Math.max(fresh.sweepsFor(samples), (long) (3 * memory));
      fresh.setStates(fresh.randomStates(Streams.child(stream, 0)));
      fresh.setEffort(chains.effort());
      fresh.setModel(energy);
      fresh.run(Math.max(sweeps / 2, (long) (20 + 10 * memory)), Streams.child(stream, 1));
      monitor.charge("gradient", start);
      double[][] replicates =
          measure(fresh, theta, sweeps, metrics.control(), Streams.child(stream, 2)).best();
      return metrics.estimate(replicates, sweeps * fresh.count, Double.NaN);
    }
  }

  /**
   * Replicates of the gradient along a direction, from so many sweeps after a short burn-in.
   *
   * @param control see {@link Control#along}; empty for none
   */
  double[] slopes(
      SparseVector theta, double[] direction, double[] control, long sweeps, long stream) {
    Energy energy = layout.energy(theta);
    Pairs pairs = layout.pairsOf(theta.indices());
    boolean controlled = control.length > 0;
    chains.setModel(energy);
    // A control takes out most of the chains' lag with their noise.
    chains.run(Math.max(controlled ? 3 : 6, sweeps / 3), Streams.child(stream, 0));
    Measurement model =
        chains.measure(sweeps, pairs, GROUPS, controlled ? pairs : null, Streams.child(stream, 1));
    Moments[] seen =
        data.measure(
            energy, pairs, GROUPS, sweeps * chains.count, controlled, Streams.child(stream, 2));
    double[] slopes = new double[GROUPS];
    Arrays.setAll(
        slopes,
        group ->
            Vectors.dot(
                    direction,
                    layout.gradient(
                        theta.indices(), model.means()[group], seen[group], observations.total))
                - (controlled
                    ? observations.total
                        * Vectors.dot(
                            control, layout.project(theta.indices(), model.residuals()[group]))
                    : 0));
    return slopes;
  }

  /** The control at theta for the gradient along a direction, for {@link #slopes}. */
  double[] controlAlong(SparseVector theta, double[] direction, long stream) {
    metrics.clear();
    metrics.setControlled(true);
    Snapshots snapshots = Objects.requireNonNull(metrics.wanted(theta));
    draw(theta, snapshots, stream);
    metrics.rebuild(theta, snapshots);
    return Objects.requireNonNull(metrics.control())
        .along(theta.with(direction))
        .on(theta.indices())
        .values();
  }

  @Override
  Curve curveAt(SparseVector point, int parameters, double error, long stream) {
    MetricBuilder builder = new MetricBuilder(layout, observations, point);
    Snapshots snapshots = builder.roomToSearch(error);
    draw(point, snapshots, Streams.child(stream, 0));
    long start = System.nanoTime();
    Metric covariance = builder.unbiased(snapshots, parameters, backend.workers());
    double samples = usualSamples(error);
    Control control =
        builder.isWorthControlling(samples)
            ? builder.control(snapshots, covariance, backend.workers())
            : null;
    Metric metric = builder.observed(covariance);
    monitor.charge("metric", start);
    // A first batch shows how noisy the gradient is, and so how much more it takes.
    long first = chains.sweepsFor((long) Math.min(samples, 2.0 * firstBatch()));
    double[][] pilot = measure(chains, point, first, control, Streams.child(stream, 1)).best();
    double time =
        Arrays.stream(times(pilot, first * chains.count, metric)).average().orElse(0)
            * (control == null ? 1 : EDGE_SHARE);
    long more = chains.sweepsFor((long) (samples * Math.min(LONGEST_SEARCH, time))) - first;
    double[] gradient = Vectors.mean(pilot);
    if (more > 0) {
      double[] rest =
          Vectors.mean(measure(chains, point, more, control, Streams.child(stream, 2)).best());
      Vectors.add(gradient, (double) more / (first + more), Vectors.minus(rest, gradient));
    }
    return new Curve(gradient, metric, Math.sqrt(1.3 / snapshots.samples()));
  }

  long sweepsFor(long samples) {
    return chains.sweepsFor(samples);
  }

  @Override
  Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, int room, long stream) {
    settle(layout.energy(theta), 0, Streams.child(stream, 0));
    long most = Math.max(Math.min(4 * samples, 16 * firstBatch()), samples / 4);
    return edges.run(
        theta,
        penalty,
        layout.pairs <= EdgeScan.FEW_PAIRS ? Math.max(firstBatch(), samples / 4) : firstBatch(),
        most,
        room,
        Streams.child(stream, 1));
  }

  @Override
  void draw(SparseVector theta, Snapshots snapshots, long stream) {
    chains.setModel(layout.energy(theta));
    chains.run(20, Streams.child(stream, 0));
    for (int piece = 1; !snapshots.isFull(); piece++) {
      chains.run(2, Streams.child(stream, piece));
      snapshots.add(chains.states(snapshots.room()));
    }
  }

  @Override
  public boolean sampleHarder() {
    return chains.tryHarder();
  }

  @Override
  public State save() {
    return new State()
        .put("chains", chains.save())
        .put("rows", data.save())
        .put("metric", metrics.save())
        .put("memory", memory);
  }

  @Override
  public void restore(State state) {
    chains.restore(state.child("chains"));
    data.restore(state.child("rows"));
    metrics.restore(state.child("metric"));
    memory = state.number("memory");
  }

  @Override
  public void close() {
    try (chains) {
      data.close();
    }
  }

  private ModelChains newChains() {
    int count = ModelChains.countFor(backend, layout.sites, CHAINS);
    return new ModelChains(
        backend,
        new NetworkChains.Shape(layout.sites, layout.family.interaction(), count),
        monitor);
  }

  /** Chains that lag behind theta share a bias, which no spread between groups would show. */
  private void settle(Energy energy, long sweepsToCome, long stream) {
    chains.setModel(energy);
    chains.run(
        (long) Math.max(2 + 1.5 * memory, Math.min(sweepsToCome / 10.0, 10 * memory)), stream);
  }

  /** Replicates of the gradient as counted, and after the control if there is one. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Gradients(double[][] counted, double[][] best) {}

  private Gradients measure(
      ModelChains source, SparseVector theta, long sweeps, @Nullable Control control, long stream) {
    long start = System.nanoTime();
    Pairs pairs = layout.pairsOf(theta.indices());
    Measurement model =
        source.measure(
            sweeps,
            pairs,
            GROUPS,
            control == null ? null : control.pairs(),
            Streams.child(stream, 0));
    // The rows' control is weaker than the model's, so they make up for it in sweeps.
    long samples = sweeps * source.count * (control == null ? 1 : 2);
    Moments[] seen =
        data.measure(
            layout.energy(theta),
            pairs,
            GROUPS,
            samples,
            control != null,
            Streams.child(stream, 1));
    Gradients gradients = new Gradients(new double[GROUPS][], new double[GROUPS][]);
    backend
        .workers()
        .forEach(
            GROUPS,
            (group, worker) -> {
              double[] counted =
                  layout.gradient(
                      theta.indices(), model.means()[group], seen[group], observations.total);
              gradients.counted()[group] = counted;
              gradients.best()[group] = control == null ? counted : counted.clone();
              if (control != null) {
                Vectors.add(
                    gradients.best()[group],
                    -observations.total,
                    control.noise(model.residuals()[group], theta.indices()));
              }
            });
    monitor.charge("gradient", start);
    return gradients;
  }

  /**
   * Compares the spread between groups with that of independent draws, favouring slow statistics.
   */
  private void measureMemory(Gradients gradients, Estimate estimate) {
    double[] times = times(gradients.counted(), estimate.samples(), estimate.metric());
    double sum = Arrays.stream(times).sum();
    memory = sum > 0 ? Math.max(1, Math.min(LONGEST_MEMORY, Vectors.dot(times, times) / sum)) : 1;
    if (memory > SLOW && chains.effort() == ModelChains.Effort.PLAIN) {
      chains.tryHarder();
    }
    if (Arrays.stream(times(gradients.best(), estimate.samples(), estimate.metric())).sum() > sum) {
      metrics.setControlled(false);
    }
  }

  /** Each statistic's noise, as a multiple of that of as many independent draws. */
  private double[] times(double[][] replicates, long samples, Metric metric) {
    double[] times = Vectors.squaredErrors(replicates);
    double[] variances = metric.diagonal();
    Arrays.setAll(times, i -> times[i] * samples / (observations.total * variances[i]));
    return times;
  }
}
