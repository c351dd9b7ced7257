package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Interaction;

/**
 * For Potts sites with level fields and few neighbours: in each of the {@link NeighbourPatterns},
 * the cumulative chances of taking each cluster's state. What is left goes to the other states.
 */
final class PatternChances {
  /** A certain event's chance is 2 to the power of this. */
  static final int BITS = 52;

  /** Products of exponentials stay within a double's range. */
  private static final double WIDEST = 600;

  /** Where each site's chances begin; they are in step with its patterns' clusters. */
  final int[] start;

  long[] chances = new long[0];

  private final NetworkModel model;
  private final double[] masses = new double[1 << NeighbourPatterns.MAX_DEGREE];
  private int used;

  PatternChances(NetworkModel model) {
    this.model = model;
    start = new int[model.sites];
  }

  void clear() {
    used = 0;
  }

  /** Works out a site's chances, or returns false if it is not of this kind. */
  boolean add(int site) {
    int degree = model.graph.degree(site);
    if (!model.level[site]
        || model.planes > PatternSampler.PLANES
        || degree
            > (model.interaction.kind() == Interaction.Kind.POTTS
                ? NeighbourPatterns.MAX_DEGREE
                : 0)
        || !findMasses(model.graph.start()[site], degree)) {
      return false;
    }
    NeighbourPatterns patterns = NeighbourPatterns.of(degree);
    if (chances.length < used + patterns.clusters.length) {
      chances = Arrays.copyOf(chances, 2 * (used + patterns.clusters.length));
    }
    start[site] = used;
    for (int pattern = 0; pattern < patterns.count(); pattern++) {
      addPattern(patterns.clusters, patterns.start[pattern], patterns.start[pattern + 1]);
    }
    return true;
  }

  /** The mass of the state that each subset of the neighbours holds. */
  private boolean findMasses(int from, int degree) {
    masses[0] = 1;
    double range = 0;
    for (int neighbour = 0; neighbour < degree; neighbour++) {
      range += Math.abs(model.weights[from + neighbour]);
      double factor = Math.exp(model.weights[from + neighbour]);
      for (int subset = 0; subset < 1 << neighbour; subset++) {
        masses[subset | 1 << neighbour] = masses[subset] * factor;
      }
    }
    return range <= WIDEST;
  }

  private void addPattern(int[] clusters, int from, int to) {
    double total = 0;
    for (int at = from; at < to; at++) {
      total += masses[clusters[at]];
    }
    // Where the clusters hold every state, the last chance is exactly 1.
    total += Math.max(0, model.states - (to - from));
    double passed = 0;
    for (int at = from; at < to; at++) {
      passed += masses[clusters[at]];
      chances[used++] = (long) (passed / total * (1L << BITS));
    }
  }
}
