package org.mcprox.protein.internal.likelihood;

import java.util.Arrays;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.internal.Streams;
import org.mcprox.protein.internal.alignment.CodedAlignment;
import org.mcprox.protein.internal.model.PottsParameters;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.blocks.BlockOracle;

/** Frequencies from Gibbs chains that persist from one iteration to the next. */
public final class SampledMoments implements Moments {
  /** Fresh chains are first compared after this many sweeps, and then at each doubling. */
  private static final int FIRST_FRESH_SWEEPS = 32;

  /** Site updates times sites between two looks at the clock: a few tenths of a second. */
  private static final double WORK_BETWEEN_CHECKS = 3e8;

  private final DenseChains chains;
  private final Runnable check;

  /** How many of the chains the host starts, compares and keeps. A GPU runs more. */
  private final int distinct;

  /** The fresh chains of the last comparison, or none. */
  private byte[] fresh = new byte[0];

  private boolean trusted;

  public SampledMoments(DenseChains chains, byte[] start, Runnable check) {
    this.chains = chains;
    this.check = check;
    distinct = start.length / chains.shape().sites();
    chains.setStates(start);
  }

  /** Passes every comparison with fresh chains, for a fit whose modes are weighed afterwards. */
  public void trustChains() {
    trusted = true;
  }

  /** Sequences of the alignment, evenly spaced by weight, so that each subfamily has its share. */
  public static byte[] spread(CodedAlignment alignment, double[] weights, int count) {
    byte[] start = new byte[alignment.length() * count];
    double spacing = Arrays.stream(weights).sum() / count;
    int index = 0;
    double passed = weights[0];
    for (int chain = 0; chain < count; chain++) {
      while (passed < (chain + 0.5) * spacing && index + 1 < weights.length) {
        passed += weights[++index];
      }
      for (int site = 0; site < alignment.length(); site++) {
        start[site * count + chain] = alignment.states()[site * weights.length + index];
      }
    }
    return start;
  }

  /**
   * Sweeps in short stretches, with a call to {@code check} before each, and returns so many
   * chains.
   */
  public static byte[] sweep(
      DenseChains chains, int wanted, int sweeps, long stream, Runnable check) {
    DenseChains.Shape shape = chains.shape();
    double work = (double) shape.sites() * (shape.sites() + 16) * shape.chains();
    int stretch = (int) Math.max(1, WORK_BETWEEN_CHECKS / work);
    for (int done = 0; done < sweeps; done += Math.min(stretch, sweeps - done)) {
      check.run();
      chains.sweep(Math.min(stretch, sweeps - done), Streams.child(stream, done));
    }
    return statesOf(chains, wanted);
  }

  @Override
  public int chains() {
    return chains.shape().chains();
  }

  @Override
  public float count(float[] couplings, float[] fields, BlockOracle.Effort effort, long stream) {
    int rounds = Math.min(effort.rounds(), DenseChains.MAX_COUNT / chains());
    chains.setModel(couplings, fields);
    chains.accumulate(rounds, effort.sweeps(), stream, couplings, fields);
    chains.sweepAhead(Streams.child(stream, -1));
    return (float) rounds * chains();
  }

  /**
   * They must agree twice running, since chains can pass through the data on their way elsewhere.
   */
  @Override
  public BlockOracle.Comparison compareWithFreshChains(
      PottsParameters model, int mostSweeps, long stream) {
    if (trusted) {
      return new BlockOracle.Comparison(true, 0);
    }
    byte[] all = statesOf(chains, chains());
    byte[] trained = statesOf(chains, distinct);
    try {
      chains.setModel(model.couplings(), model.fields());
      chains.setStates(model.randomStates(distinct, Streams.child(stream, -1)));
      boolean agreed = false;
      int done = 0;
      for (int total = FIRST_FRESH_SWEEPS; ; total *= 2) {
        byte[] states = sweep(chains, distinct, total - done, Streams.child(stream, done), check);
        done = total;
        ChainComparison comparison = ChainComparison.of(model, trained, states);
        if (comparison.agree() ? agreed : 2 * total > mostSweeps) {
          fresh = states;
          return new BlockOracle.Comparison(comparison.agree(), comparison.distance());
        }
        agreed = comparison.agree();
      }
    } finally {
      chains.setStates(all);
    }
  }

  public boolean hasFreshStates() {
    return fresh.length > 0;
  }

  /** The fresh chains as they last ended, or the trained ones. */
  public byte[] states(boolean fromFreshStarts) {
    return fromFreshStarts ? fresh : statesOf(chains, distinct);
  }

  @Override
  public State save() {
    return new State().put("states", statesOf(chains, distinct)).put("fresh", fresh);
  }

  @Override
  public void restore(State state) {
    chains.setStates(state.bytes("states"));
    fresh = state.bytes("fresh");
  }

  private static byte[] statesOf(DenseChains chains, int count) {
    byte[] states = new byte[chains.shape().sites() * count];
    chains.getStates(states);
    return states;
  }
}
