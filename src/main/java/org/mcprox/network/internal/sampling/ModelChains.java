package org.mcprox.network.internal.sampling;

import java.util.Arrays;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Clusters;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;

/** Chains that sample a network, with cluster moves between the sweeps when those are needed. */
public final class ModelChains implements AutoCloseable, Resumable {
  /** What is done beside single-site updates. */
  public enum Effort {
    PLAIN,
    COMPONENT_SWAPS,
    SWENDSEN_WANG
  }

  private static final double UPDATES_PER_CALL = 1e8;
  private static final int SWEEPS_PER_MOVE = 6;
  private static final int LEAST_SWEEPS = 4;

  /**
   * The most chains whose states the host makes or keeps. A GPU's further chains start as copies.
   */
  private static final int MOST_DISTINCT = 1024;

  public final int count;

  /** The chains in a start or a checkpoint. */
  public final int distinct;

  private final NetworkChains chains;

  private final Monitor monitor;
  private final int sites;
  private final Interaction interaction;
  private Effort effort = Effort.PLAIN;
  private @Nullable Energy energy;
  private @Nullable Clusters moves;

  public ModelChains(Backend backend, NetworkChains.Shape shape, Monitor monitor) {
    count = shape.chains();
    this.monitor = monitor;
    sites = shape.sites();
    interaction = shape.interaction();
    distinct = Math.min(count, MOST_DISTINCT);
    chains = backend.networkChains(shape);
  }

  /** As many as the device needs to be busy, and at least {@code wanted}. */
  public static int countFor(Backend backend, int sites, int wanted) {
    return backend.chainsToFill(wanted, sites);
  }

  public Effort effort() {
    return effort;
  }

  public void setEffort(Effort level) {
    effort = Clusters.suit(interaction) ? level : Effort.PLAIN;
  }

  /** Says whether there was a greater effort left to make. */
  public boolean tryHarder() {
    Effort before = effort;
    setEffort(effort == Effort.PLAIN ? Effort.COMPONENT_SWAPS : Effort.SWENDSEN_WANG);
    return effort != before;
  }

  public void setModel(Energy model) {
    energy = model;
    moves = null;
    chains.setModel(model.edges(), model.weights(), model.fields());
  }

  /** Uniform states, as [site][chain]. */
  public byte[] randomStates(long stream) {
    byte[] start = new byte[sites * distinct];
    SplittableRandom random = new SplittableRandom(stream);
    for (int at = 0; at < start.length; at++) {
      start[at] = (byte) random.nextInt(interaction.statesOf(at / distinct));
    }
    return start;
  }

  /** A quarter of the chains in the lowest state, a quarter in the highest, the rest uniform. */
  byte[] opposedStates(long stream) {
    byte[] start = randomStates(stream);
    for (int at = 0; at < start.length; at += distinct) {
      Arrays.fill(start, at, at + distinct / 4, (byte) 0);
      Arrays.fill(
          start,
          at + distinct / 4,
          at + distinct / 2,
          (byte) (interaction.statesOf(at / distinct) - 1));
    }
    return start;
  }

  public void startAt(NetworkData data, int[] rows) {
    byte[] start = new byte[sites * rows.length];
    for (int site = 0; site < sites; site++) {
      for (int chain = 0; chain < rows.length; chain++) {
        start[site * rows.length + chain] = data.cells()[site][rows[chain]];
      }
    }
    setStates(start);
  }

  /** Of up to so many chains, a multiple of 64. */
  public byte[] states(int most) {
    byte[] present = new byte[sites * Math.min(count, most)];
    chains.getStates(present);
    return present;
  }

  public void setStates(byte[] start) {
    chains.setStates(start);
  }

  public void run(long sweeps, long stream) {
    int call = 0;
    for (long left = sweeps; left > 0; left -= sweepsPerCall()) {
      long key = Streams.child(stream, call++);
      chains.sweep(prepare(left, key), key);
    }
  }

  /** Each group's means over so many sweeps, with the residuals of any controlled pairs. */
  public Measurement measure(
      long sweeps, Pairs pairs, int groups, @Nullable Pairs controlled, long stream) {
    Measurement total = Measurement.zero(chains, pairs, groups, controlled);
    int calls = 0;
    for (long left = sweeps; left > 0; left -= sweepsPerCall()) {
      long key = Streams.child(stream, calls++);
      total.add(
          chains, prepare(left, key), pairs, controlled, (double) groups / count / sweeps, key);
    }
    return total;
  }

  /** Sums for all pairs over so many plain sweeps. */
  public void scan(int sweeps, long stream, float[] pairSums, double[] stateSums) {
    monitor.check();
    monitor.countSamples((long) sweeps * count);
    chains.scan(sweeps, stream, pairSums, stateSums);
  }

  public long sweepsFor(long samples) {
    return Math.max(1, (samples + count - 1) / count);
  }

  @Override
  public State save() {
    return new State().put("states", states(distinct)).put("effort", effort.name());
  }

  @Override
  public void restore(State state) {

    setStates(state.bytes("states"));
    effort = Effort.valueOf(state.text("effort"));
  }

  @Override
  public void close() {
    chains.close();
  }

  private int sweepsPerCall() {
    return effort == Effort.PLAIN
        ? (int) Math.max(LEAST_SWEEPS, UPDATES_PER_CALL / count / sites)
        : SWEEPS_PER_MOVE;
  }

  /** Does what comes before a call of the backend, and returns that call's sweeps. */
  private int prepare(long left, long key) {
    monitor.check();
    if (effort != Effort.PLAIN) {
      if (moves == null) {
        Energy model = Objects.requireNonNull(energy);
        moves = Clusters.of(model.interaction(), model.edges(), model.weights(), model.fields());
      }
      chains.moveClusters(
          moves, effort == Effort.SWENDSEN_WANG && (key & 1) == 0, Streams.child(key, -1));
    }
    int sweeps = (int) Math.min(left, sweepsPerCall());
    monitor.countSamples((long) sweeps * count);
    return sweeps;
  }
}
