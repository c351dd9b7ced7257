package org.mcprox.protein;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.mcprox.InputException;
import org.mcprox.backend.Device;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Backends;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.protein.internal.likelihood.ChainComparison;
import org.mcprox.protein.internal.likelihood.SampledMoments;
import org.mcprox.protein.internal.model.MemoryPlan;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.protein.internal.tempering.Annealer;
import org.mcprox.protein.internal.tempering.Population;
import org.mcprox.protein.internal.tempering.Profiles;
import org.mcprox.solver.Cancellation;

/** Draws sequences from a model, each from a chain of its own that starts at random. */
public final class ProteinSampler {
  private static final int CHAINS = 1024;
  private static final int LEAST_SWEEPS = 32;
  private static final int MOST_SWEEPS = 1024;

  /** The sweeps in which a chain settles in some mode, and forgets where in it it began. */
  private static final int QUENCH = 128;

  /** In standard errors; chains that have mixed pass it 999 times in 1000. */
  private static final double MEMORY_LIMIT = 3.1;

  /** The first batch of chains, which also makes the mixing check. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Pilot(byte[] states, int sweeps, boolean mixed) {}

  private final ProteinModel model;
  private long seed = 1;
  private int threads = Runtime.getRuntime().availableProcessors();
  private Device device = Device.AUTO;
  private int sweeps;
  private boolean tempering;
  private Cancellation cancellation = new Cancellation();

  ProteinSampler(ProteinModel model) {
    this.model = model;
    tempering = model.profiles() != null;
  }

  /** The same seed gives the same sequences. The default is 1. */
  public ProteinSampler seed(long value) {
    seed = value;
    return this;
  }

  /** The default is all processors. The result does not depend on it. */
  public ProteinSampler threads(int count) {
    threads = Workers.checkCount(count);
    return this;
  }

  public ProteinSampler device(Device where) {
    device = where;
    return this;
  }

  /**
   * Sweeps each chain so many times. By default, as often as the chains need to mix, up to 1024.
   */
  public ProteinSampler sweeps(int count) {
    if (count < 1) {
      throw new InputException("the number of sweeps must be at least 1, not " + count);
    }
    sweeps = count;
    return this;
  }

  /**
   * Whether chains start in the modes, in their right shares, and not at random. That is the
   * default for a model that was fitted with tempering. For another, only the modes that chains
   * find from random starts can be weighed.
   */
  public ProteinSampler tempering(boolean wanted) {
    tempering = wanted;
    return this;
  }

  /** Once it is cancelled, {@link #draw} throws a {@link CancellationException}. */
  public ProteinSampler cancellation(Cancellation token) {
    cancellation = token;
    return this;
  }

  public ProteinSample draw(int count) {
    PottsParameters potts = model.potts();
    int sites = potts.sites();
    if (count < 1 || (long) count * sites > 1 << 30) {
      throw new InputException(
          "the number of sequences must be from 1 to " + (1 << 30) / sites + ", not " + count);
    }
    MemoryPlan.require(sites, potts.states(), 1);
    List<String> warnings = new ArrayList<>();
    double updates = 100.0 * Math.max(count, CHAINS) * sites * sites;
    try (Backend backend = Backends.open(device, threads, updates, warnings::add)) {
      int width = backend.chainsToFill(CHAINS, sites);
      try (DenseChains chains =
          backend.denseChains(new DenseChains.Shape(sites, potts.states(), width))) {
        chains.setModel(potts.couplings(), potts.fields());
        if (tempering) {
          return drawTempered(backend, chains, count, warnings);
        }
        Pilot pilot = sweeps > 0 ? tryGivenSweeps(chains) : findSweeps(chains);
        int made = pilot.sweeps;
        boolean mixed = pilot.mixed;
        if (!mixed) {
          warnings.add(
              "The chains had not mixed after "
                  + made
                  + " sweeps, so the sequences may favour the subfamilies that are easiest to reach from a"
                  + " random start. Give --tempering, or more --sweeps.");
        }
        byte[] letters = new byte[count * sites];
        for (int first = 0; first < count; first += width) {
          spell(first == 0 ? pilot.states : fromFreshStarts(chains, made, first), first, letters);
        }
        return new ProteinSample(letters, sites, made, mixed, List.copyOf(warnings));
      }
    }
  }

  private ProteinSample drawTempered(
      Backend backend, DenseChains chains, int count, List<String> warnings) {
    PottsParameters potts = model.potts();
    Profiles profiles = model.profiles();
    if (profiles == null) {
      profiles =
          Profiles.of(
              potts.sites(), potts.states(), some(fromFreshStarts(chains, QUENCH, -1)), seed);
    }
    Population population;
    try (Annealer annealer = new Annealer(backend, profiles, this::check)) {
      population = annealer.run(potts, 0, Streams.child(seed, 2));
    }
    if (!population.isTrusted()) {
      warnings.add(
          "After "
              + population.steps()
              + " steps of tempering, few chains carry any weight, so the sequences may have the subfamilies in the wrong shares.");
    }
    int made = sweeps > 0 ? sweeps : QUENCH;
    int width = chains.shape().chains();
    byte[] letters = new byte[count * potts.sites()];
    for (int first = 0; first < count; first += width) {
      chains.setStates(population.resample(width, Streams.child(Streams.child(seed, 3), first)));
      spell(sweep(chains, made, first), first, letters);
    }
    return new ProteinSample(
        letters, potts.sites(), made, population.isTrusted(), List.copyOf(warnings));
  }

  private Pilot tryGivenSweeps(DenseChains chains) {
    byte[] states = fromFreshStarts(chains, sweeps, 0);
    return new Pilot(states, sweeps, hasMixed(states, sweep(chains, sweeps, -1)));
  }

  /**
   * A thousand chains do not show the last of the burn-in, which tens of thousands of samples
   * would. So they must pass twice running, and make four times the sweeps at which they first
   * passed.
   */
  private Pilot findSweeps(DenseChains chains) {
    byte[] states = fromFreshStarts(chains, LEAST_SWEEPS, 0);
    int done = LEAST_SWEEPS;
    int passes = 0;
    for (; passes < 2 && done < MOST_SWEEPS; done *= 2) {
      byte[] later = sweep(chains, done, -done);
      passes = hasMixed(states, later) ? passes + 1 : 0;
      states = later;
    }
    return new Pilot(states, done, passes > 0);
  }

  private byte[] fromFreshStarts(DenseChains chains, int count, int key) {
    long stream = Streams.child(Streams.child(seed, 0), key);
    chains.setStates(model.potts().randomStates(CHAINS, stream));
    return sweep(chains, count, key);
  }

  private byte[] sweep(DenseChains chains, int count, int key) {
    return SampledMoments.sweep(
        chains,
        chains.shape().chains(),
        count,
        Streams.child(Streams.child(seed, 1), key),
        this::check);
  }

  private void check() {
    if (cancellation.isCancelled()) {
      throw new CancellationException("sampling was cancelled");
    }
  }

  /**
   * A chain must be no more like its own past than like another's, and the whole must be steady.
   */
  private boolean hasMixed(byte[] allEarlier, byte[] allLater) {
    byte[] earlier = some(allEarlier);
    byte[] later = some(allLater);
    int chains = earlier.length / model.length();
    double[] own = new double[chains];
    double[] other = new double[chains];
    for (int at = 0; at < earlier.length; at++) {
      int chain = at % chains;
      own[chain] += later[at] == earlier[at] ? 1 : 0;
      other[chain] += later[at] == earlier[at - chain + (chain + 1) % chains] ? 1 : 0;
    }
    return ChainComparison.zScore(own, other) <= MEMORY_LIMIT
        && ChainComparison.of(model.potts(), earlier, later).agree();
  }

  /** Evenly spaced chains, as many as a processor runs. */
  private byte[] some(byte[] states) {
    byte[] some = new byte[model.length() * CHAINS];
    int spacing = states.length / some.length;
    for (int at = 0; at < some.length; at++) {
      some[at] = states[at * spacing];
    }
    return some;
  }

  private void spell(byte[] states, int first, byte[] letters) {
    int sites = model.length();
    int chains = states.length / sites;
    String alphabet = model.alphabet().letters();
    for (int chain = 0; chain < Math.min(chains, letters.length / sites - first); chain++) {
      for (int site = 0; site < sites; site++) {
        letters[(first + chain) * sites + site] =
            (byte) alphabet.charAt(states[site * chains + chain]);
      }
    }
  }
}
