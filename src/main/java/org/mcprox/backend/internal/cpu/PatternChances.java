package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;

/**
 * For Potts sites with level fields and few neighbours: in each of the {@link NeighbourPatterns},
 * the cumulative chances of copying each cluster's state.
 *
 * <p>What is left is shared equally by the states that no repelling neighbour holds. A cluster with
 * no such neighbour has a share in that too, so it is copied only for the excess of its mass over
 * 1.
 */
final class PatternChances {
  /** A certain event's chance is 2 to the power of this. */
  static final int BITS = 48;

  private static final int NODE_BITS = 12;
  private static final int LEADER_BITS = 3;

  /** Products of exponentials stay within a double's range. */
  private static final double WIDEST = 600;

  /** Where each site's entries begin; they are in step with its patterns' clusters. */
  final int[] start;

  /** For each site, its neighbours of negative weight, as bits. */
  final int[] repelling;

  /** A cluster's chance, its pattern's node and its leader, in one word. A zero ends a site's. */
  long[] entries = new long[0];

  private final NetworkModel model;
  private final double[] masses = new double[1 << NeighbourPatterns.MAX_DEGREE];
  private int used;

  PatternChances(NetworkModel model) {
    this.model = model;
    start = new int[model.sites];
    repelling = new int[model.sites];
  }

  static long chance(long entry) {
    return entry >>> (NODE_BITS + LEADER_BITS);
  }

  static int node(long entry) {
    return (int) entry & ((1 << NODE_BITS) - 1);
  }

  static int leader(long entry) {
    return (int) entry >>> NODE_BITS & ((1 << LEADER_BITS) - 1);
  }

  void clear() {
    used = 0;
  }

  /** Works out a site's chances, or returns false if it is not of this kind. */
  boolean add(int site) {
    int degree = model.graph.degree(site);
    boolean potts = model.interaction.kind() == Interaction.Kind.POTTS;
    if (!model.level[site]
        || model.planes > FivePlanes.COUNT
        || degree > (potts ? NeighbourPatterns.MAX_DEGREE : 0)
        || !findMasses(site, degree)) {
      return false;
    }
    NeighbourPatterns patterns = NeighbourPatterns.of(degree);
    if (entries.length <= used + patterns.clusters.length) {
      entries = Arrays.copyOf(entries, 2 * (used + patterns.clusters.length + 1));
    }
    start[site] = used;
    for (int pattern = 0; pattern < patterns.count(); pattern++) {
      addPattern(patterns, pattern, repelling[site]);
    }
    entries[used++] = 0;
    return true;
  }

  /** For each subset of the neighbours, the mass with which it is copied if it is a cluster. */
  private boolean findMasses(int site, int degree) {
    masses[0] = 1;
    repelling[site] = 0;
    double range = 0;
    for (int neighbour = 0; neighbour < degree; neighbour++) {
      double weight = model.weights[model.graph.start()[site] + neighbour];
      range += Math.abs(weight);
      repelling[site] |= weight < 0 ? 1 << neighbour : 0;
      double factor = Math.exp(weight);
      for (int subset = 0; subset < 1 << neighbour; subset++) {
        masses[subset | 1 << neighbour] = masses[subset] * factor;
      }
    }
    for (int subset = 1; subset < 1 << degree; subset++) {
      masses[subset] -= (subset & repelling[site]) == 0 ? 1 : 0;
    }
    return range <= WIDEST;
  }

  private void addPattern(NeighbourPatterns patterns, int pattern, int repellers) {
    int[] clusters = patterns.clusters;
    double total = 0;
    int sharing = model.states;
    for (int at = patterns.start[pattern]; at < patterns.start[pattern + 1]; at++) {
      total += masses[clusters[at]];
      sharing -= Integer.signum(clusters[at] & repellers);
    }
    // Where no state is left to share, the last chance is exactly 1.
    total += Math.max(0, sharing);
    double passed = 0;
    for (int at = patterns.start[pattern]; at < patterns.start[pattern + 1]; at++) {
      passed += masses[clusters[at]];
      long chance = (long) (passed / total * (1L << BITS));
      int leader = Integer.numberOfTrailingZeros(clusters[at]);
      entries[used++] =
          (chance << LEADER_BITS | leader) << NODE_BITS | (patterns.firstLeaf() + pattern);
    }
  }
}
