package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.network.internal.sampling.DataMoments;
import org.mcprox.network.internal.sampling.ModelChains;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** A network's likelihood by persistent Gibbs chains, for the automatic solver. */
public final class SampledObjective extends NetworkObjective {
  static final int GROUPS = 16;

  private static final int CHAINS = 1024;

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
    memory = 2;
    Energy energy = layout.energy(theta);
    int[] rows =
        observations.resample(
            Vectors.range(observations.data.rows()), chains.count, Streams.child(stream, 0));
    chains.startAt(observations.data, rows);
    chains.setEffort(ModelChains.Effort.PLAIN);
    chains.setModel(energy);
    chains.run(10, Streams.child(stream, 1));
    data.begin(energy, Streams.child(stream, 2));
  }

  @Override
  public Estimate estimate(SparseVector theta, long samples, long stream) {
    long start = System.nanoTime();
    Energy energy = layout.energy(theta);
    Pairs pairs = layout.pairsOf(theta.indices());
    Snapshots snapshots = metrics.wanted(theta);
    long pieces = snapshots == null ? 1 : chains.sweepsFor(snapshots.samples());
    long each = (Math.max(chains.sweepsFor(samples), (long) (3 * memory)) + pieces - 1) / pieces;
    settle(energy, each * pieces, Streams.child(stream, -1));
    Moments[] model = new Moments[GROUPS];
    Arrays.setAll(model, group -> Moments.zero(pairs.size(), layout.sites * layout.states));
    for (int piece = 0; piece < pieces; piece++) {
      Moments[] part = chains.measure(each, pairs, GROUPS, Streams.child(stream, piece));
      for (int group = 0; group < GROUPS; group++) {
        model[group].add(1.0 / pieces, part[group]);
      }
      if (snapshots != null) {
        snapshots.add(chains.states());
      }
    }
    long used = each * pieces * chains.count;
    double[][] replicates = replicates(theta, energy, model, used, Streams.child(stream, -2));
    monitor.charge("gradient", start);
    if (snapshots != null) {
      metrics.rebuild(theta, snapshots);
    }
    Estimate estimate = metrics.estimate(replicates, used, Double.NaN);
    measureMemory(estimate);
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
      Moments[] model =
          fresh.measure(sweeps, layout.pairsOf(theta.indices()), GROUPS, Streams.child(stream, 2));
      double[][] replicates =
          replicates(theta, energy, model, sweeps * fresh.count, Streams.child(stream, 3));
      monitor.charge("gradient", start);
      return metrics.estimate(replicates, sweeps * fresh.count, Double.NaN);
    }
  }

  /** Replicates of the gradient with no metric, from so many sweeps after a short burn-in. */
  double[][] gradients(SparseVector theta, long sweeps, long stream) {
    Energy energy = layout.energy(theta);
    chains.setModel(energy);
    chains.run(Math.max(6, sweeps / 3), Streams.child(stream, 0));
    Moments[] model =
        chains.measure(sweeps, layout.pairsOf(theta.indices()), GROUPS, Streams.child(stream, 1));
    return replicates(theta, energy, model, sweeps * chains.count, Streams.child(stream, 2));
  }

  @Override
  double[] gradientAt(SparseVector theta, long samples, long stream) {
    long start = System.nanoTime();
    long sweeps = chains.sweepsFor(samples);
    Energy energy = layout.energy(theta);
    settle(energy, sweeps, Streams.child(stream, 0));
    Moments[] model =
        chains.measure(sweeps, layout.pairsOf(theta.indices()), GROUPS, Streams.child(stream, 1));
    double[] gradient =
        Vectors.mean(replicates(theta, energy, model, samples, Streams.child(stream, 2)));
    monitor.charge("gradient", start);
    return gradient;
  }

  long sweepsFor(long samples) {
    return chains.sweepsFor(samples);
  }

  @Override
  public Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, long stream) {
    settle(layout.energy(theta), 0, Streams.child(stream, 0));
    long most = Math.max(Math.min(4 * samples, 16 * firstBatch()), samples / 4);
    return edges.run(theta, penalty, firstBatch(), most, room(theta), Streams.child(stream, 1));
  }

  @Override
  void draw(SparseVector theta, Snapshots snapshots, long stream) {
    chains.setModel(layout.energy(theta));
    chains.run(20, Streams.child(stream, 0));
    for (int piece = 1; !snapshots.isFull(); piece++) {
      chains.run(3, Streams.child(stream, piece));
      snapshots.add(chains.states());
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
    return new ModelChains(backend, layout.family.interaction(), layout.sites, count, monitor);
  }

  /** Chains that lag behind theta share a bias, which no spread between groups would show. */
  private void settle(Energy energy, long sweepsToCome, long stream) {
    chains.setModel(energy);
    chains.run(
        (long) Math.max(2 + 1.5 * memory, Math.min(sweepsToCome / 10.0, 10 * memory)), stream);
  }

  private double[][] replicates(
      SparseVector theta, Energy energy, Moments[] model, long samples, long stream) {
    Moments[] seen = data.measure(energy, layout.pairsOf(theta.indices()), GROUPS, samples, stream);
    double[][] replicates = new double[GROUPS][];
    for (int group = 0; group < GROUPS; group++) {
      replicates[group] =
          layout.gradient(theta.indices(), model[group], seen[group], observations.total);
    }
    return replicates;
  }

  /**
   * Compares the spread between groups with that of independent draws, favouring slow statistics.
   */
  private void measureMemory(Estimate estimate) {
    double[] mean = Vectors.mean(estimate.replicates());
    double[] variances = estimate.metric().diagonal();
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < mean.length; i++) {
      double spread = 0;
      for (double[] replicate : estimate.replicates()) {
        spread += (replicate[i] - mean[i]) * (replicate[i] - mean[i]) / (GROUPS * (GROUPS - 1));
      }
      double time = spread * estimate.samples() / (observations.total * variances[i]);
      sum += time;
      squares += time * time;
    }
    memory = sum > 0 ? Math.max(1, Math.min(LONGEST_MEMORY, squares / sum)) : 1;
    if (memory > SLOW && chains.effort() == ModelChains.Effort.PLAIN) {
      chains.tryHarder();
    }
  }
}
