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
  private final long[] free;

  /** A site's sums with each partner. */
  private final double[] products;

  private final double[] chances;
  private final int[] around;

  Residuals(ChainBlocks blocks, BlockSamples samples) {
    this.blocks = blocks;
    this.samples = samples;
    model = blocks.model;
    binary = new BinaryResiduals(model, samples);
    free = new long[samples.capacity];
    products = new double[model.sites];
    chances = new double[model.states];
    around = new int[model.sites];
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
        for (int slot = 0; slot < samples.size; slot++) {
          for (long left = free[slot]; left != 0; left &= left - 1) {
            addLane(partners, site, slot, Long.numberOfTrailingZeros(left), stateSums, states);
          }
        }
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

  private void addLane(
      Partners partners, int site, int slot, int lane, double[] stateSums, int at) {
    int first = partners.start[site];
    int count = partners.start[site + 1] - first;
    for (int k = 0; k < count; k++) {
      around[k] = state(partners.sites[first + k], slot, lane);
    }
    findMasses(site);
    double weight = blocks.weights.ofChain(samples.blockOf[slot], lane);
    double share = -weight / model.exponentiate(chances, 0);
    int own = state(site, slot, lane);
    for (int state = 0; state < model.states; state++) {
      chances[state] = chances[state] * share + (state == own ? weight : 0);
      stateSums[at + state] += chances[state];
    }
    if (model.interaction.kind() == Interaction.Kind.POTTS) {
      for (int k = 0; k < count; k++) {
        products[k] += chances[around[k]];
      }
      return;
    }
    for (int k = 0; k < count; k++) {
      for (int state = 0; state < model.states; state++) {
        products[k] += chances[state] * model.interaction.between(around[k], state);
      }
    }
  }

  /** Leaves the logarithms of the site's conditional masses among the chances. */
  private void findMasses(int site) {
    System.arraycopy(model.fields, site * model.states, chances, 0, model.states);
    int link = model.graph.start()[site];
    for (int k = 0; k < model.graph.degree(site); k++, link++) {
      if (model.states == 2) {
        chances[1] += model.weights[link] * around[k];
      } else if (model.interaction.kind() == Interaction.Kind.POTTS) {
        chances[around[k]] += model.weights[link];
      } else {
        for (int state = 0; state < model.states; state++) {
          chances[state] += model.weights[link] * model.interaction.between(around[k], state);
        }
      }
    }
  }

  private int state(int site, int slot, int lane) {
    int state = 0;
    for (int plane = 0; plane < model.planes; plane++) {
      state |=
          (int)
                  (samples.words[(site * model.planes + plane) * samples.capacity + slot] >>> lane
                      & 1)
              << plane;
    }
    return state;
  }
}
