package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;

/**
 * Sweeps that add up the statistics of chosen pairs by groups of chains.
 *
 * <p>Few groups are cut into parts, so that all threads have work. The cuts depend on the shape
 * alone and the parts are added in order, so the sums do not depend on the number of threads.
 */
final class GroupSums implements Workers.Task {
  private static final int PIECES = 16;
  private static final int MOST_SLOTS = 60;
  private static final int FEWEST_SLOTS = 7;

  /** A thread's samples should stay in its second-level cache. */
  private static final int SAMPLE_WORDS = 1 << 16;

  private static final double[] NONE = new double[0];

  private final ChainBlocks blocks;
  private final NetworkModel model;
  private final IsolatedSites isolated;
  private final @Nullable Tally[] tallies;
  private final @Nullable Tally[] controlledTallies;
  private final Target pairTarget = new Target();
  private final Target stateTarget = new Target();
  private final Target pairResiduals = new Target();
  private final Target stateResiduals = new Target();

  // The call in progress, kept here because a lambda that held it would be allocated.
  private int sweeps;
  private long stream;
  private Pairs pairs = Pairs.NONE;
  private int groupBlocks;
  private int parts;
  private boolean expecting;

  /** Null unless the call wants residuals. */
  private @Nullable Partners partners;

  GroupSums(ChainBlocks blocks) {
    this.blocks = blocks;
    model = blocks.model;
    isolated = new IsolatedSites(model);
    tallies = new Tally[blocks.workers.count()];
    controlledTallies = new Tally[tallies.length];
  }

  void accumulateControlled(
      int sweeps, long stream, int groups, NetworkChains.Sums sums, NetworkChains.Sums residuals) {
    partners = new Partners(model, residuals.pairs());
    pairResiduals.open(residuals.pairSums(), residuals.pairs().size(), groups);
    stateResiduals.open(residuals.stateSums(), model.fields.length, groups);
    try {
      accumulate(sweeps, stream, sums.pairs(), groups, sums.pairSums(), sums.stateSums());
    } finally {
      partners = null;
    }
    pairResiduals.close(groups);
    stateResiduals.close(groups);
  }

  void accumulate(
      int sweeps, long stream, Pairs pairs, int groups, double[] pairSums, double[] stateSums) {
    this.sweeps = sweeps;
    this.stream = stream;
    this.pairs = pairs;
    groupBlocks = blocks.count() / groups;
    parts = partsOf(groups);
    expecting = partners == null && !blocks.clamped && model.linked < model.sites;
    pairTarget.open(pairSums, pairs.size(), groups);
    stateTarget.open(stateSums, model.fields.length, groups);
    blocks.forEach(
        groups * parts,
        blocks.announce(sweeps) + (long) pairs.size() * sweeps * blocks.count(),
        this);
    pairTarget.close(groups);
    stateTarget.close(groups);
    if (expecting) {
      isolated.update();
      for (int group = 0; group < groups; group++) {
        isolated.expect(group, sweeps * weightOf(group), pairs, pairSums, stateSums);
      }
    }
  }

  @Override
  public void run(int piece, int worker) {
    pairTarget.clear(piece);
    stateTarget.clear(piece);
    if (partners != null) {
      pairResiduals.clear(piece);
      stateResiduals.clear(piece);
    }
    @Nullable Tally[] own = partners == null ? tallies : controlledTallies;
    Tally tally = own[worker];
    if (tally == null) {
      tally = new Tally(partners != null);
      own[worker] = tally;
    }
    tally.samples.clear();
    tally.flushes = 0;
    for (int block = firstBlock(piece); block < firstBlock(piece + 1); block++) {
      BlockSweeper sweeper = blocks.load(block, worker);
      for (int sweep = 0; sweep < sweeps; sweep++) {
        blocks.sweep(sweeper, block, stream, sweep, !expecting || sweep == sweeps - 1);
        tally.add(block, sweeper.block, piece);
      }
      sweeper.store(blocks.states[block]);
    }
    if (tally.samples.size > 0) {
      tally.flush(piece);
    }
  }

  private int firstBlock(int piece) {
    return piece / parts * groupBlocks + piece % parts * groupBlocks / parts;
  }

  private double weightOf(int group) {
    double weight = 0;
    for (int block = group * groupBlocks; block < (group + 1) * groupBlocks; block++) {
      weight += blocks.weights.of(block, -1L);
    }
    return weight;
  }

  private int partsOf(int groups) {
    return Math.min(blocks.count() / groups, Math.max(1, PIECES / groups));
  }

  /** One output, which has a run of its own for each piece until the call ends. */
  private final class Target {
    double[] values = NONE;
    private double[] whole = NONE;
    private double[] spare = NONE;
    int length;

    void open(double[] output, int each, int groups) {
      whole = output;
      length = each;
      int pieces = groups * partsOf(groups);
      if (pieces > groups && spare.length < (long) pieces * each) {
        spare = new double[Math.multiplyExact(pieces, each)];
      }
      values = pieces > groups ? spare : output;
    }

    void clear(int piece) {
      Arrays.fill(values, piece * length, (piece + 1) * length, 0);
    }

    void close(int groups) {
      for (int group = 0; parts > 1 && group < groups; group++) {
        System.arraycopy(values, group * parts * length, whole, group * length, length);
        for (int piece = group * parts + 1; piece < (group + 1) * parts; piece++) {
          for (int at = 0; at < length; at++) {
            whole[group * length + at] += values[piece * length + at];
          }
        }
      }
      values = NONE;
      whole = NONE;
    }
  }

  /** One thread's samples that are not yet counted. */
  private final class Tally {
    final BlockSamples samples;

    /** Of the present piece. */
    int flushes;

    private final long[] marks = new long[2 * MOST_SLOTS];

    private final @Nullable Residuals residuals;

    Tally(boolean controlled) {
      // Residuals make tables for each site and flush, which more samples repay.
      int fitting =
          controlled ? MOST_SLOTS : SAMPLE_WORDS / Math.max(1, model.sites * model.planes);
      samples =
          new BlockSamples(
              model, blocks.weights, Math.max(FEWEST_SLOTS, Math.min(MOST_SLOTS, fitting)));
      residuals = controlled ? new Residuals(blocks, samples) : null;
    }

    void add(int block, long[] snapshot, int piece) {
      int slot = samples.open(block);
      if (expecting && model.linked < model.sites / 2) {
        for (int at = 0; at < model.linked; at++) {
          samples.fill(slot, snapshot, 0, model.order[at], model.order[at] + 1);
        }
      } else {
        samples.fill(slot, snapshot, 0, 0, model.sites);
      }
      if (samples.size == samples.capacity) {
        flush(piece);
      }
    }

    void flush(int piece) {
      countPairs(piece * pairs.size());
      for (int at = 0; at < (expecting ? model.linked : model.sites); at++) {
        int site = model.order[at];
        samples.addStates(
            site, marks, stateTarget.values, (piece * model.sites + site) * model.states);
      }
      if (residuals != null && partners != null) {
        residuals.add(
            partners,
            Streams.child(stream, -1L - piece * (sweeps + 1L) * groupBlocks - flushes++),
            pairResiduals.values,
            piece * pairResiduals.length,
            stateResiduals.values,
            piece * model.fields.length);
      }
      samples.clear();
    }

    private void countPairs(int at) {
      int[] low = pairs.low();
      int[] high = pairs.high();
      for (int pair = 0; pair < low.length; pair++) {
        if (!expecting
            || (model.graph.degree(low[pair]) > 0 && model.graph.degree(high[pair]) > 0)) {
          pairTarget.values[at + pair] += samples.pairSum(low[pair], high[pair], marks);
        }
      }
    }
  }
}
