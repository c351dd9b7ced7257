package org.mcprox.backend.internal;

import java.util.Arrays;

/** Distinct pairs of sites, with {@code low[i] < high[i]}, in order of {@link #index}. */
public record Pairs(int[] low, int[] high) {
  public static final Pairs NONE = new Pairs(new int[0], new int[0]);

  /** The pairs at these ascending positions of the lower triangle. */
  public static Pairs at(int[] indices) {
    int[] low = new int[indices.length];
    int[] high = new int[indices.length];
    int row = 1;
    for (int i = 0; i < indices.length; i++) {
      while (count(row + 1) <= indices[i]) {
        row++;
      }
      high[i] = row;
      low[i] = indices[i] - count(row);
    }
    return new Pairs(low, high);
  }

  /** The position of a pair in the lower triangle, read row by row. */
  public static int index(int low, int high) {
    return count(high) + low;
  }

  /** The number of pairs among so many sites. */
  public static int count(int sites) {
    return (int) ((long) sites * (sites - 1) / 2);
  }

  public int size() {
    return low.length;
  }

  /** As [pair][low, high]. */
  public int[] ends() {
    int[] ends = new int[2 * size()];
    Arrays.setAll(ends, at -> at % 2 == 0 ? low[at / 2] : high[at / 2]);
    return ends;
  }

  /** The higher of the pair at this position. */
  public static int highOf(int index) {
    return (int) ((1 + Math.sqrt(1 + 8.0 * index)) / 2);
  }

  public static int lowOf(int index) {
    return index - count(highOf(index));
  }
}
