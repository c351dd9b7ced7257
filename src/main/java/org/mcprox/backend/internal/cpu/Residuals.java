package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.internal.Streams;

/** One thread's sums of residuals over its stored samples: see {@link NetworkChains}. */
final class Residuals {
  /** A site with no more free lanes than this in a word, on average, is done lane by lane. */
  private static final int FEW_LANES = 4;

  /** Products of exponentials stay within a double's range. */
  private static final double WIDEST = 600;

  private final ChainBlocks blocks;
  private final NetworkModel model;
  private final BlockSamples samples;
  private final BinaryResiduals binary;
  private final LaneResiduals byLane;
  private final long[] free;

  /** A site's sums with each partner. */
  private final double[] products;

  Residuals(ChainBlocks blocks, BlockSamples samples) {
    this.blocks = blocks;
    this.samples = samples;
    model = blocks.model;
    binary = new BinaryResiduals(model, samples);
    byLane = new LaneResiduals(blocks, samples);
    free = new long[samples.capacity];
    products = new double[model.sites];
  }

  /** Adds to the sums from the given places on. */
  void add(
      Partners partners,
      long key,
      double[] pairSums,
      int firstPair,
      double[] stateSums,
      int firstState) {
    Interaction b = model.interaction;
    for (int site = 0; site < model.sites; site++) {
      int lanes = 0;
      for (int slot = 0; slot < samples.size; slot++) {
        free[slot] = blocks.freeLanes(samples.blockOf[slot], site) & samples.live[slot];
        lanes += Long.bitCount(free[slot]);
      }
      int first = partners.start[site];
      int count = partners.start[site + 1] - first;
      int states = firstState + site * model.states;
      Arrays.fill(products, 0, count, 0);
      if (model.states == 2
          && blocks.weights.equal
          && lanes > FEW_LANES * samples.size
          && range(site) < WIDEST) {
        double own = binary.sum(partners, site, free, Streams.child(key, site), products);
        double atZero = b.between(1, 0) - b.between(0, 0);
        double slope = b.between(1, 1) - b.between(0, 1) - atZero;
        for (int k = 0; k < count; k++) {
          products[k] = blocks.weights.common * (atZero * own + slope * products[k]);
        }
        stateSums[states] -= blocks.weights.common * own;
        stateSums[states + 1] += blocks.weights.common * own;
      } else {
        byLane.add(partners, site, free, products, stateSums, states);
      }
      for (int k = 0; k < count; k++) {
        if (partners.pairs[first + k] >= 0) {
          pairSums[firstPair + partners.pairs[first + k]] += products[k];
        }
      }
    }
  }

  private double range(int site) {
    double range = Math.abs(model.fields[2 * site + 1] - model.fields[2 * site]);
    for (int link = model.graph.start()[site]; link < model.graph.start()[site + 1]; link++) {
      range += Math.abs(model.weights[link]);
    }
    return range;
  }
}
