package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.network.internal.sampling.DataMoments;
import org.mcprox.network.internal.sampling.ModelChains;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.BatchGradient;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * The gradient of a network's mean negative log-likelihood, for the paper's algorithm.
 *
 * <p>A zero edge stays at zero while its gradient is below lambda. So between counts of all pairs,
 * only those within reach of lambda are counted.
 */
public final class ScheduledObjective implements BatchGradient, AutoCloseable {
  private static final int LONGEST_WAIT = 25;
  private static final double LARGEST_DRIFT = 0.25;
  private static final double NOISE_MARGIN = 8;

  private final Layout layout;
  private final Observations observations;
  private final double lambda;
  private final Monitor monitor;
  private final ModelChains chains;
  private final DataMoments data;

  /** Theta at the last count of all pairs, on the coordinates that are watched since. */
  private SparseVector watched;

  private int wait;

  public ScheduledObjective(
      Layout layout,
      Observations observations,
      double lambda,
      long firstBatch,
      Backend backend,
      Monitor monitor) {
    this.layout = layout;
    this.observations = observations;
    this.lambda = lambda;
    this.monitor = monitor;
    // Few chains keep each batch near the size asked for, and each chain near its stationary law.
    long blocks =
        Math.max(
            1,
            Math.min(
                firstBatch / (3 * NetworkChains.BLOCK),
                ModelChains.countFor(backend, layout.sites, 1024) / NetworkChains.BLOCK));
    chains =
        new ModelChains(
            backend,
            new NetworkChains.Shape(
                layout.sites, layout.family.interaction(), (int) blocks * NetworkChains.BLOCK),
            monitor);
    data = new DataMoments(backend, layout.family.interaction(), observations, monitor);
    watched = layout.independent();
  }

  @Override
  public Sampling sampling() {
    return Sampling.MARKOV;
  }

  @Override
  public void begin(SparseVector theta, long stream) {
    chains.setStates(chains.randomStates(Streams.child(stream, 0)));
    data.begin(layout.energy(theta), Streams.child(stream, 1));
    wait = 0;
  }

  @Override
  public SparseVector gradient(SparseVector theta, long samples, long stream) {
    long start = System.nanoTime();
    Energy energy = layout.energy(theta);
    chains.setModel(energy);
    double drift =
        Vectors.largest(Vectors.minus(theta.on(watched.indices()).values(), watched.values()));
    SparseVector gradient;
    if (wait-- <= 0 || drift > LARGEST_DRIFT) {
      gradient = countAll(theta, energy, samples, stream);
    } else {
      Pairs pairs = layout.pairsOf(watched.indices());
      Moments model =
          chains.measure(chains.sweepsFor(samples), pairs, 1, null, Streams.child(stream, 0))
              .means()[0];
      Moments seen = data.measure(energy, pairs, 1, samples, false, Streams.child(stream, 1))[0];
      gradient = watched.with(layout.gradient(watched.indices(), model, seen, 1));
    }
    monitor.charge("gradient", start);
    return gradient;
  }

  private SparseVector countAll(SparseVector theta, Energy energy, long samples, long stream) {
    AllPairs all =
        AllPairs.count(layout, chains, data, observations.total, energy, samples, false, stream);
    double drawn = all.samples();
    float[] excess = all.excess();
    double noise = Vectors.largest(layout.family.interaction().table()) / (2 * Math.sqrt(drawn));
    double reach = drawn * Math.min(lambda / 2, lambda - NOISE_MARGIN * noise);
    int[] near = new int[layout.pairs];
    int count = 0;
    for (int pair = 0; pair < layout.pairs; pair++) {
      near[count] = pair;
      count += Math.abs(excess[pair]) >= reach ? 1 : 0;
    }
    watched =
        theta.on(
            Vectors.union(
                Arrays.copyOf(near, count),
                Vectors.union(theta.support(), layout.fieldCoordinates())));
    wait = LONGEST_WAIT;
    double[] pairs = new double[layout.pairCount(watched.indices())];
    Arrays.setAll(pairs, i -> excess[watched.indices()[i]] / drawn);
    Moments moments = new Moments(pairs, Vectors.minus(all.model(), all.seen()));
    return watched.with(layout.project(watched.indices(), moments));
  }

  @Override
  public String label(int coordinate) {
    return layout.label(coordinate);
  }

  @Override
  public State save() {
    return new State()
        .put("chains", chains.save())
        .put("rows", data.save())
        .put("watched", watched.save())
        .put("wait", wait);
  }

  @Override
  public void restore(State state) {
    chains.restore(state.child("chains"));
    data.restore(state.child("rows"));
    watched = SparseVector.restore(state.child("watched"));
    wait = (int) state.whole("wait");
  }

  @Override
  public void close() {
    try (chains) {
      data.close();
    }
  }
}
