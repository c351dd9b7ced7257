package org.mcprox.backend.internal.cpu;

import org.mcprox.internal.Streams;

/** One thread's working copy of a block of chains, and the Gibbs sweeps over it. */
final class BlockSweeper {
  /** Spare words after an array that is written often, so no two threads share a cache line. */
  private static final int PADDING = 16;

  final long[] block;

  private final SweepPlan plan;
  private final NetworkModel model;
  private final RandomWords random = new RandomWords();
  private final PatternSampler patterns;
  private final TruthTableSampler truthTables;
  private final long[] sums;
  private final float[] totals;
  private final double[] energies;

  /** [state][site]: the lanes in each state, for the sites that the plan splits. */
  private final long[] masks;

  BlockSweeper(SweepPlan plan) {
    this.plan = plan;
    model = plan.model;
    block = new long[model.sites * model.planes + PADDING];
    sums = new long[model.states * LaneKernels.WORDS + PADDING];
    patterns = new PatternSampler(model, plan.chances, random);
    truthTables = new TruthTableSampler(model, plan.tables, random);
    totals = new float[(model.states + 1) * BitPlanes.LANES];
    energies = new double[2 * model.states + PADDING];
    masks = new long[model.states == 2 ? 0 : model.states * model.sites + PADDING];
  }

  void load(long[] states) {
    random.clear();
    patterns.clear();
    System.arraycopy(states, 0, block, 0, states.length);
    for (int at = 0; model.states != 2 && at < model.linked; at++) {
      split(model.order[at]);
    }
  }

  void store(long[] states) {
    System.arraycopy(block, 0, states, 0, states.length);
  }

  /** Draws the free lanes of the first so many sites in the model's order. */
  void sweep(LaneKernels kernels, long[] free, int sites, long sweepKey) {
    int few = kernels.fewLanes();
    random.rekey(Streams.child(sweepKey, 0));
    patterns.startSweep(sweepKey, sites);
    for (int at = 0; at < sites; at++) {
      int site = model.order[at];
      if (free[site] != 0) {
        draw(kernels, site, free[site], few, LaneUniforms.siteKey(sweepKey, site));
      }
    }
  }

  private void draw(LaneKernels kernels, int site, long lanes, int few, long key) {
    SweepPlan.Way way = plan.ways[site];
    long left = lanes;
    if (way == SweepPlan.Way.TRUTH_TABLES) {
      truthTables.draw(block, site, lanes, key);
      return;
    }
    if (way == SweepPlan.Way.PATTERNS) {
      patterns.draw(block, site, lanes, key);
      left = 0;
    } else if (way != SweepPlan.Way.LANE_BY_LANE && Long.bitCount(lanes) > few) {
      left &=
          way == SweepPlan.Way.BINARY
              ? drawBinary(kernels, site, lanes, key)
              : drawSoftmax(kernels, site, lanes, key);
    }
    if (left != 0) {
      model.draw(block, site, left, key, energies);
    }
    split(site);
  }

  /** Returns the lanes in doubt. */
  private long drawBinary(LaneKernels kernels, int site, long lanes, long key) {
    RoundedEnergies rounded = plan.energies;
    kernels.sum(block, rounded, site, 1, sums);
    long ones =
        kernels.drawBinary(
            sums, rounded.bases[2 * site + 1], rounded.scale[site], rounded.slack[site], key);
    block[site] = (block[site] & ~lanes) | (ones & lanes);
    return sums[LaneKernels.DOUBTS];
  }

  /** Returns the lanes in doubt. */
  private long drawSoftmax(LaneKernels kernels, int site, long lanes, long key) {
    kernels.sum(masks, plan.energies, site, model.states, sums);
    kernels.drawSoftmax(sums, plan.energies, site, model.states, key, totals);
    for (int plane = 0; plane < model.planes; plane++) {
      int at = site * model.planes + plane;
      block[at] = (block[at] & ~lanes) | (sums[LaneKernels.DOUBTS + 1 + plane] & lanes);
    }
    return sums[LaneKernels.DOUBTS];
  }

  private void split(int site) {
    if (plan.split[site]) {
      BitPlanes.split(block, site * model.planes, model.states, masks, site, model.sites);
    }
  }
}
