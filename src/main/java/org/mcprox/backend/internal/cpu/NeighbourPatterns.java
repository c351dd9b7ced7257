package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/**
 * Every way in which so many neighbours can fall into clusters that share a state.
 *
 * <p>The patterns are the leaves of a tree that places one neighbour at each level. A cluster is
 * led by its first neighbour, and a pattern's clusters are listed in the order of their leaders.
 */
final class NeighbourPatterns {
  /** There are 203 patterns at this degree, and 877 at the next. */
  static final int MAX_DEGREE = 6;

  private static final NeighbourPatterns[] BY_DEGREE = new NeighbourPatterns[MAX_DEGREE + 1];

  static {
    BY_DEGREE[0] = new NeighbourPatterns();
    for (int degree = 1; degree <= MAX_DEGREE; degree++) {
      BY_DEGREE[degree] = new NeighbourPatterns(BY_DEGREE[degree - 1], degree - 1);
    }
  }

  /**
   * For each node of the tree, the node above it times 256, plus the {@link #link} between the
   * neighbour that it places and its leader. The root and its child have no step; a zero ends them.
   */
  final int[] steps;

  /** Pattern i's clusters are at {@code start[i]} up to {@code start[i + 1]}. */
  final int[] start;

  /** The neighbours in each cluster, as bits. */
  final int[] clusters;

  private NeighbourPatterns() {
    steps = new int[2];
    start = new int[2];
    clusters = new int[0];
  }

  /** The added neighbour joins each cluster of each pattern in turn, or starts a new one. */
  private NeighbourPatterns(NeighbourPatterns fewer, int added) {
    int patterns = fewer.clusters.length + fewer.count();
    steps = Arrays.copyOf(fewer.steps, fewer.steps.length + patterns);
    start = new int[patterns + 1];
    int[] all = new int[patterns * (added + 1)];
    int pattern = 0;
    for (int old = 0; old < fewer.count(); old++) {
      int size = fewer.start[old + 1] - fewer.start[old];
      for (int joined = 0; joined <= size; joined++, pattern++) {
        int at = start[pattern];
        System.arraycopy(fewer.clusters, fewer.start[old], all, at, size);
        all[at + joined] |= 1 << added;
        start[pattern + 1] = at + Math.max(size, joined + 1);
        int leader = Integer.numberOfTrailingZeros(all[at + joined]);
        steps[fewer.steps.length - 1 + pattern] =
            (fewer.firstLeaf() + old) << 8 | link(added, leader);
      }
    }
    clusters = Arrays.copyOf(all, start[patterns]);
  }

  static NeighbourPatterns of(int degree) {
    return BY_DEGREE[degree];
  }

  static int link(int neighbour, int leader) {
    return neighbour * MAX_DEGREE + leader;
  }

  int count() {
    return start.length - 1;
  }

  /** The node of pattern 0; the others follow it. */
  int firstLeaf() {
    return steps.length - 1 - count();
  }
}
