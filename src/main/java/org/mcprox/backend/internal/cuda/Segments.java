package org.mcprox.backend.internal.cuda;

import org.mcprox.backend.internal.MixedChains;

/**
 * A block's rows sorted by level, and cut into runs that one thread sums.
 *
 * @param start segment s has {@code rows[start[s]]} up to {@code rows[start[s + 1]]}
 * @param ofLevel level l has the segments from {@code ofLevel[l]} up to {@code ofLevel[l + 1]}
 */
record Segments(int[] rows, int[] start, int[] ofLevel) {
  /**
   * @param shortest a level with no more rows than this is one segment
   */
  static Segments of(MixedChains.Block block, int shortest) {
    int[] first = new int[block.levels() + 1];
    int largest = 0;
    for (int level : block.level()) {
      largest = Math.max(largest, ++first[level + 1]);
    }
    // A thread sums a segment and another the segments, so neither should be long.
    int length = Math.max(shortest, (int) Math.sqrt(largest));
    int[] ofLevel = new int[first.length];
    for (int level = 0; level < block.levels(); level++) {
      ofLevel[level + 1] = ofLevel[level] + (int) Kernel.ceilDiv(first[level + 1], length);
      first[level + 1] += first[level];
    }
    int[] start = new int[ofLevel[block.levels()] + 1];
    for (int level = 0; level < block.levels(); level++) {
      for (int segment = ofLevel[level]; segment < ofLevel[level + 1]; segment++) {
        start[segment] = first[level] + (segment - ofLevel[level]) * length;
      }
    }
    int[] rows = new int[block.level().length];
    start[start.length - 1] = rows.length;
    for (int row = 0; row < rows.length; row++) {
      rows[first[block.level()[row]]++] = row;
    }
    return new Segments(rows, start, ofLevel);
  }

  int count() {
    return start.length - 1;
  }
}
