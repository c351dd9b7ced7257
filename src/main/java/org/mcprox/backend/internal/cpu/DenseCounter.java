package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Pairs;

/** One thread's counts of the states of a site, alone and paired with each lower site. */
final class DenseCounter {
  private static final int CELLS = DenseChains.MAX_STATES * DenseChains.MAX_STATES;

  /** Four tables at once, since a conserved pair would make one wait on its own last increment. */
  private static final int TABLES = 4;

  private final DenseChains.Shape shape;

  DenseCounter(DenseChains.Shape shape) {
    this.shape = shape;
  }

  private final int[] cells = new int[TABLES * CELLS];

  /** Adds the counts to the outputs, or with {@code first} overwrites them. */
  void count(byte[] states, int high, boolean first, float[] pairCounts, float[] stateCounts) {
    int chains = shape.chains();
    for (int chain = 0; chain < chains; chain++) {
      cells[states[high * chains + chain]]++;
    }
    flush(0, shape.states(), first, stateCounts, high * shape.states());
    int block = shape.states() * shape.states();
    for (int low = 0; low < high; low += TABLES) {
      tally(states, low, high);
      for (int table = 0; table < TABLES; table++) {
        if (low + table < high) {
          flush(table * CELLS, block, first, pairCounts, Pairs.index(low + table, high) * block);
        } else {
          Arrays.fill(cells, table * CELLS, table * CELLS + block, 0);
        }
      }
    }
  }

  private void tally(byte[] states, int low, int high) {
    int[] counts = cells;
    int chains = shape.chains();
    int q = shape.states();
    int own = high * chains;
    int first = low * chains;
    int second = Math.min(low + 1, high) * chains;
    int third = Math.min(low + 2, high) * chains;
    int fourth = Math.min(low + 3, high) * chains;
    for (int chain = 0; chain < chains; chain++) {
      int b = states[own + chain];
      counts[states[first + chain] * q + b]++;
      counts[states[second + chain] * q + b + CELLS]++;
      counts[states[third + chain] * q + b + 2 * CELLS]++;
      counts[states[fourth + chain] * q + b + 3 * CELLS]++;
    }
  }

  private void flush(int from, int length, boolean first, float[] out, int to) {
    if (first) {
      Arrays.fill(out, to, to + length, 0);
    }
    for (int cell = 0; cell < length; cell++) {
      out[to + cell] += cells[from + cell];
    }
    Arrays.fill(cells, from, from + length, 0);
  }
}
