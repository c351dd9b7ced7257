package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;

/** A network's parameters in doubles, and the draw that defines a Gibbs update. */
final class NetworkModel {
  /** Far beyond what makes a state certain, and low enough that no sum overflows. */
  private static final double LIMIT = 1e100;

  private static final int SORTED_DEGREES = 8;

  final Interaction interaction;
  final int sites;
  final int states;
  final int planes;

  /** With two states, all that acts on a site when its neighbours are 0 is in its state 1. */
  final double[] fields;

  /** Whether a site's fields are all the same. */
  final boolean[] level;

  Colouring graph;

  /** In step with the graph's neighbour lists. With two states, as an Ising model's. */
  double[] weights = new double[0];

  /** The sites in the order of a sweep: the {@link #linked} ones by colour, and then the rest. */
  final int[] order;

  /** The number of sites that have an edge. */
  int linked;

  NetworkModel(int sites, Interaction interaction) {
    this.interaction = interaction;
    this.sites = sites;
    states = interaction.states();
    planes = BitPlanes.count(states);
    fields = new double[sites * states];
    level = new boolean[sites];
    Arrays.fill(level, true);
    graph = Colouring.of(sites, Pairs.NONE);
    order = graph.order().clone();
  }

  void set(Pairs edges, double[] edgeWeights, double[] siteFields) {
    if (!graph.hasEdges(edges)) {
      recolour(edges);
    }
    int[] edgeOf = graph.edgeOf();
    for (int at = 0; at < weights.length; at++) {
      weights[at] = limited(edgeWeights[edgeOf[at]]);
    }
    for (int site = 0; site < sites; site++) {
      setFields(site, siteFields);
      if (states == 2) {
        recodeAsIsing(site);
      }
    }
  }

  /**
   * Draws the given lanes of a site by inverting their conditional distributions.
   *
   * @param scratch two numbers a state, zero at first
   */
  void draw(long[] block, int site, long lanes, long siteKey, double[] scratch) {
    for (long left = lanes; left != 0; left &= left - 1) {
      int lane = Long.numberOfTrailingZeros(left);
      double uniform = LaneUniforms.uniform(siteKey, lane);
      int state;
      if (states == 2) {
        state = uniform * (1 + Math.exp(logOdds(block, site, lane))) >= 1 ? 1 : 0;
      } else {
        energies(block, site, lane, scratch);
        state = invert(scratch, uniform);
      }
      BitPlanes.setState(block, site * planes, planes, lane, state);
    }
  }

  /** Turns the energies of the states into masses of at most 1, and returns their total. */
  double exponentiate(double[] energies, int at) {
    double highest = energies[at];
    for (int state = 1; state < states; state++) {
      highest = Math.max(highest, energies[at + state]);
    }
    double total = 0;
    for (int state = 0; state < states; state++) {
      energies[at + state] = Math.exp(energies[at + state] - highest);
      total += energies[at + state];
    }
    return total;
  }

  private void recolour(Pairs edges) {
    graph = Colouring.of(sites, edges);
    weights = new double[graph.neighbours().length];
    linked = 0;
    int isolated = sites;
    for (int site : graph.order()) {
      if (graph.degree(site) == 0) {
        order[--isolated] = site;
      }
    }
    for (int colour = 0; colour < graph.colours(); colour++) {
      appendByDegree(graph.colourStart()[colour], graph.colourStart()[colour + 1]);
    }
  }

  /** The kernels branch on small degrees, and runs of one degree make that predictable. */
  private void appendByDegree(int from, int to) {
    for (int degree = 1; degree <= SORTED_DEGREES; degree++) {
      for (int at = from; at < to; at++) {
        if (Math.min(SORTED_DEGREES, graph.degree(graph.order()[at])) == degree) {
          order[linked++] = graph.order()[at];
        }
      }
    }
  }

  private void setFields(int site, double[] siteFields) {
    boolean same = true;
    for (int at = site * states; at < (site + 1) * states; at++) {
      fields[at] = limited(siteFields[at]);
      same &= siteFields[at] == siteFields[site * states];
    }
    level[site] = same;
  }

  /** B(x, 1) - B(x, 0) is linear in x, so any two-state model has an Ising model's conditionals. */
  private void recodeAsIsing(int site) {
    double atZero = interaction.between(0, 1) - interaction.between(0, 0);
    double slope = interaction.between(1, 1) - interaction.between(1, 0) - atZero;
    for (int at = graph.start()[site]; at < graph.start()[site + 1]; at++) {
      fields[2 * site + 1] += weights[at] * atZero;
      weights[at] *= slope;
    }
  }

  /** Of state 1 of two, in one lane. */
  double logOdds(long[] block, int site, int lane) {
    int[] neighbours = graph.neighbours();
    double sum = fields[2 * site + 1] - fields[2 * site];
    for (int at = graph.start()[site], to = graph.start()[site + 1]; at < to; at++) {
      sum += weights[at] * (int) (block[neighbours[at]] >>> lane & 1);
    }
    return sum;
  }

  /** The weight of the neighbours in each state goes after the energies, in the same array. */
  private void energies(long[] block, int site, int lane, double[] energies) {
    System.arraycopy(fields, site * states, energies, 0, states);
    int[] neighbours = graph.neighbours();
    int offset = interaction.kind() == Interaction.Kind.POTTS ? 0 : states;
    for (int at = graph.start()[site], to = graph.start()[site + 1]; at < to; at++) {
      energies[offset + BitPlanes.state(block, neighbours[at] * planes, planes, lane)] +=
          weights[at];
    }
    for (int other = 0; other < offset; other++) {
      double weight = energies[states + other];
      energies[states + other] = 0;
      for (int state = 0; weight != 0 && state < states; state++) {
        energies[state] += weight * interaction.between(other, state);
      }
    }
  }

  private int invert(double[] energies, double uniform) {
    double target = uniform * exponentiate(energies, 0);
    double total = 0;
    int state = 0;
    for (int passed = 0; passed < states - 1; passed++) {
      total += energies[passed];
      state += total <= target ? 1 : 0;
    }
    return state;
  }

  private static double limited(double value) {
    return Math.abs(value) <= LIMIT ? value : Math.copySign(LIMIT, value);
  }
}
