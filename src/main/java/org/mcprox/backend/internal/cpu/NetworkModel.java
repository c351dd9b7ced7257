package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;

/** A network's parameters as the kernels read them, and the draw that defines a Gibbs update. */
final class NetworkModel {
  /** Far beyond what makes a state certain, and low enough that no sum overflows. */
  private static final double LIMIT = 1e100;

  final Interaction interaction;
  final int sites;
  final int states;
  final int planes;
  final double[] fields;
  Colouring graph;

  /** In step with the graph's neighbour lists. */
  double[] weights = new double[0];

  NetworkModel(int sites, Interaction interaction) {
    this.interaction = interaction;
    this.sites = sites;
    states = interaction.states();
    planes = BitPlanes.count(states);
    fields = new double[sites * states];
    graph = Colouring.of(sites, Pairs.NONE);
  }

  void set(Pairs edges, double[] edgeWeights, double[] siteFields) {
    if (!graph.hasEdges(edges)) {
      graph = Colouring.of(sites, edges);
      weights = new double[graph.neighbours().length];
    }
    int[] edgeOf = graph.edgeOf();
    for (int at = 0; at < weights.length; at++) {
      weights[at] = Math.max(-LIMIT, Math.min(LIMIT, edgeWeights[edgeOf[at]]));
    }
    for (int at = 0; at < fields.length; at++) {
      fields[at] = Math.max(-LIMIT, Math.min(LIMIT, siteFields[at]));
    }
  }

  /** Draws the given lanes of a site by inverting their conditional distributions, in doubles. */
  void draw(long[] block, int site, long lanes, long siteKey, double[] scratch) {
    for (long left = lanes; left != 0; left &= left - 1) {
      int lane = Long.numberOfTrailingZeros(left);
      energies(block, site, lane, scratch);
      int state = invert(scratch, LaneUniforms.uniform(siteKey, lane));
      BitPlanes.setState(block, site * planes, planes, lane, state);
    }
  }

  private void energies(long[] block, int site, int lane, double[] energies) {
    System.arraycopy(fields, site * states, energies, 0, states);
    int[] neighbours = graph.neighbours();
    int from = graph.start()[site];
    int to = graph.start()[site + 1];
    if (interaction.kind() == Interaction.Kind.ISING) {
      double sum = 0;
      for (int at = from; at < to; at++) {
        long present = -(block[neighbours[at]] >>> lane & 1);
        sum += Double.longBitsToDouble(Double.doubleToRawLongBits(weights[at]) & present);
      }
      energies[1] += sum;
      return;
    }
    for (int at = from; at < to; at++) {
      int other = BitPlanes.state(block, neighbours[at] * planes, planes, lane);
      if (interaction.kind() == Interaction.Kind.POTTS) {
        energies[other] += weights[at];
      } else {
        for (int state = 0; state < states; state++) {
          energies[state] += weights[at] * interaction.between(other, state);
        }
      }
    }
  }

  private int invert(double[] energies, double uniform) {
    if (states == 2) {
      return uniform * (1 + Math.exp(energies[1] - energies[0])) >= 1 ? 1 : 0;
    }
    double highest = energies[0];
    for (int state = 1; state < states; state++) {
      highest = Math.max(highest, energies[state]);
    }
    double total = 0;
    for (int state = 0; state < states; state++) {
      total += Math.exp(energies[state] - highest);
      energies[state] = total;
    }
    int state = 0;
    while (state < states - 1 && energies[state] <= uniform * total) {
      state++;
    }
    return state;
  }
}
