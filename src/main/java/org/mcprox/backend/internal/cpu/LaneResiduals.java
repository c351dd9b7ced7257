package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.PortableMath;

/** A site's residuals lane by lane, for any number of states and any weights of the chains. */
final class LaneResiduals {
  /** So many lanes' chances stay in the first-level cache. */
  private static final int WORDS = 6;

  private final NetworkModel model;
  private final ChainWeights weights;
  private final BlockSamples samples;

  /** [lane][state]: the energies, and then the residuals. */
  private final double[] values;

  /** One site's state in each of the lanes. */
  private final byte[] states = new byte[WORDS * BitPlanes.LANES];

  /** Each lane's slot times 64, plus its bit. */
  private final int[] lanes = new int[states.length];

  private int count;

  LaneResiduals(ChainBlocks blocks, BlockSamples samples) {
    this.samples = samples;
    model = blocks.model;
    weights = blocks.weights;
    values = new double[lanes.length * model.states];
  }

  /** Over the free lanes, it adds the sums with the partners, and those of the site's states. */
  void add(Partners partners, int site, long[] free, double[] products, double[] sums, int at) {
    for (int slot = 0; slot < samples.size; ) {
      for (count = 0; slot < samples.size && count + BitPlanes.LANES <= lanes.length; slot++) {
        for (long left = free[slot]; left != 0; left &= left - 1) {
          lanes[count++] = slot * BitPlanes.LANES + Long.numberOfTrailingZeros(left);
        }
      }
      if (count > 0) {
        findEnergies(site);
        findResiduals(site, sums, at);
        for (int k = partners.start[site]; k < partners.start[site + 1]; k++) {
          if (partners.pairs[k] >= 0) {
            products[k - partners.start[site]] += product(partners.sites[k]);
          }
        }
      }
    }
  }

  private void findEnergies(int site) {
    int size = model.states;
    System.arraycopy(model.fields, site * size, values, 0, size);
    for (int filled = size; filled < count * size; filled *= 2) {
      System.arraycopy(values, 0, values, filled, Math.min(filled, count * size - filled));
    }
    for (int link = model.graph.start()[site]; link < model.graph.start()[site + 1]; link++) {
      read(model.graph.neighbours()[link]);
      addLink(model.weights[link]);
    }
  }

  private void addLink(double weight) {
    int size = model.states;
    if (size == 2) {
      for (int lane = 0; lane < count; lane++) {
        values[2 * lane + 1] += weight * states[lane];
      }
    } else if (model.interaction.kind() == Interaction.Kind.POTTS) {
      for (int lane = 0; lane < count; lane++) {
        values[lane * size + (states[lane] & 0xff)] += weight;
      }
    } else {
      for (int lane = 0; lane < count; lane++) {
        for (int state = 0; state < size; state++) {
          values[lane * size + state] +=
              weight * model.interaction.between(states[lane] & 0xff, state);
        }
      }
    }
  }

  private void findResiduals(int site, double[] sums, int at) {
    int size = model.states;
    read(site);
    for (int lane = 0; lane < count; lane++) {
      double weight = weights.ofChain(samples.blockOf[lanes[lane] >>> 6], lanes[lane] & 63);
      int first = lane * size;
      double highest = values[first];
      for (int state = 1; state < size; state++) {
        highest = values[first + state] > highest ? values[first + state] : highest;
      }
      double total = 0;
      for (int state = 0; state < size; state++) {
        values[first + state] = PortableMath.exp(values[first + state] - highest);
        total += values[first + state];
      }
      values[first + (states[lane] & 0xff)] -= total;
      double share = -weight / total;
      for (int state = 0; state < size; state++) {
        values[first + state] *= share;
        sums[at + state] += values[first + state];
      }
    }
  }

  private double product(int partner) {
    int size = model.states;
    read(partner);
    double sum = 0;
    if (model.interaction.kind() == Interaction.Kind.POTTS) {
      for (int lane = 0; lane < count; lane++) {
        sum += values[lane * size + (states[lane] & 0xff)];
      }
      return sum;
    }
    for (int lane = 0; lane < count; lane++) {
      for (int state = 0; state < size; state++) {
        sum += values[lane * size + state] * model.interaction.between(states[lane] & 0xff, state);
      }
    }
    return sum;
  }

  private void read(int site) {
    int row = site * model.planes * samples.capacity;
    if (count % BitPlanes.LANES == 0
        && lanes[0] % BitPlanes.LANES == 0
        && lanes[count - 1] - lanes[0] == count - 1) {
      for (int lane = 0; lane < count; lane += BitPlanes.LANES) {
        BitPlanes.unpack(
            samples.words, row + (lanes[lane] >>> 6), samples.capacity, model.planes, states, lane);
      }
      return;
    }
    Arrays.fill(states, 0, count, (byte) 0);
    for (int plane = 0; plane < model.planes; plane++, row += samples.capacity) {
      for (int lane = 0; lane < count; lane++) {
        states[lane] |=
            (byte) ((samples.words[row + (lanes[lane] >>> 6)] >>> lanes[lane] & 1) << plane);
      }
    }
  }
}
