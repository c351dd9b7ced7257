package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Pairs;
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
  private double[] partPairSums = NONE;
  private double[] partStateSums = NONE;

  // The call in progress, kept here because a lambda that held it would be allocated.
  private int sweeps;
  private long stream;
  private Pairs pairs = Pairs.NONE;
  private int groupBlocks;
  private int parts;
  private boolean expecting;
  private double[] pairTarget = NONE;
  private double[] stateTarget = NONE;

  GroupSums(ChainBlocks blocks) {
    this.blocks = blocks;
    model = blocks.model;
    isolated = new IsolatedSites(model);
    tallies = new Tally[blocks.workers.count()];
  }

  void accumulate(
      int sweeps, long stream, Pairs pairs, int groups, double[] pairSums, double[] stateSums) {
    this.sweeps = sweeps;
    this.stream = stream;
    this.pairs = pairs;
    groupBlocks = blocks.count() / groups;
    parts = Math.min(groupBlocks, Math.max(1, PIECES / groups));
    expecting = !blocks.clamped && model.linked < model.sites;
    int pieces = groups * parts;
    if (parts > 1) {
      partPairSums = atLeast(partPairSums, Math.multiplyExact(pieces, pairs.size()));
      partStateSums = atLeast(partStateSums, pieces * model.fields.length);
    }
    pairTarget = parts > 1 ? partPairSums : pairSums;
    stateTarget = parts > 1 ? partStateSums : stateSums;
    blocks.forEach(
        pieces, blocks.announce(sweeps) + (long) pairs.size() * sweeps * blocks.count(), this);
    for (int group = 0; parts > 1 && group < groups; group++) {
      addParts(partPairSums, group, pairs.size(), pairSums);
      addParts(partStateSums, group, model.fields.length, stateSums);
    }
    if (expecting) {
      isolated.update();
      for (int group = 0; group < groups; group++) {
        isolated.expect(group, sweeps * weightOf(group), pairs, pairSums, stateSums);
      }
    }
    pairTarget = NONE;
    stateTarget = NONE;
  }

  @Override
  public void run(int piece, int worker) {
    Arrays.fill(pairTarget, piece * pairs.size(), (piece + 1) * pairs.size(), 0);
    Arrays.fill(stateTarget, piece * model.fields.length, (piece + 1) * model.fields.length, 0);
    Tally tally = tallies[worker];
    if (tally == null) {
      tally = new Tally();
      tallies[worker] = tally;
    }
    tally.samples.clear();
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

  private void addParts(double[] partSums, int group, int length, double[] sums) {
    System.arraycopy(partSums, group * parts * length, sums, group * length, length);
    for (int piece = group * parts + 1; piece < (group + 1) * parts; piece++) {
      for (int at = 0; at < length; at++) {
        sums[group * length + at] += partSums[piece * length + at];
      }
    }
  }

  private static double[] atLeast(double[] array, int length) {
    return array.length >= length ? array : new double[length];
  }

  /** One thread's samples that are not yet counted. */
  private final class Tally {
    final BlockSamples samples;
    private final long[] marks = new long[2 * MOST_SLOTS];

    Tally() {
      int fitting = SAMPLE_WORDS / Math.max(1, model.sites * model.planes);
      samples =
          new BlockSamples(
              model, blocks.weights, Math.max(FEWEST_SLOTS, Math.min(MOST_SLOTS, fitting)));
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
        samples.addStates(site, marks, stateTarget, (piece * model.sites + site) * model.states);
      }
      samples.clear();
    }

    private void countPairs(int at) {
      int[] low = pairs.low();
      int[] high = pairs.high();
      for (int pair = 0; pair < low.length; pair++) {
        if (!expecting
            || (model.graph.degree(low[pair]) > 0 && model.graph.degree(high[pair]) > 0)) {
          pairTarget[at + pair] += samples.pairSum(low[pair], high[pair], marks);
        }
      }
    }
  }
}
