package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Pairs;

/**
 * One thread's counts of a site's states paired with those of each lower site. Chains in the site's
 * commonest state, often half of them, are skipped: their counts follow from the margins.
 */
final class DenseCounter {
  private static final int CELLS = DenseChains.MAX_STATES * DenseChains.MAX_STATES;

  /** Four tables at once, since a conserved pair would make one wait on its own last increment. */
  private static final int TABLES = 4;

  private final int q;
  private final int chains;
  private final int[] cells = new int[TABLES * CELLS];

  /** The chains that are not in the commonest state. */
  private final int[] others;

  DenseCounter(DenseChains.Shape shape) {
    q = shape.states();
    chains = shape.chains();
    others = new int[chains + 1];
  }

  /** Counts one site's states into its part of the margins, which are [site][state]. */
  void countStates(byte[] states, int site, int[] margins) {
    Arrays.fill(margins, site * q, (site + 1) * q, 0);
    for (int at = site * chains; at < (site + 1) * chains; at++) {
      margins[site * q + states[at]]++;
    }
  }

  /** Adds the counts to the output, or with {@code first} overwrites it. */
  void countPairs(byte[] states, int high, int[] margins, boolean first, float[] pairCounts) {
    int commonest = 0;
    for (int state = 1; state < q; state++) {
      commonest = margins[high * q + state] > margins[high * q + commonest] ? state : commonest;
    }
    int count = listOthers(states, high, commonest);
    if (first) {
      Arrays.fill(pairCounts, Pairs.count(high) * q * q, Pairs.count(high + 1) * q * q, 0);
    }
    for (int low = 0; low < high; low += TABLES) {
      tally(states, low, high, count);
      for (int table = 0; table < TABLES; table++) {
        if (low + table < high) {
          int to = Pairs.index(low + table, high) * q * q;
          flush(table * CELLS, margins, (low + table) * q, commonest, pairCounts, to);
        }
        Arrays.fill(cells, table * CELLS, table * CELLS + q * q, 0);
      }
    }
  }

  /** Has no branch, since that would be mispredicted half the time. */
  private int listOthers(byte[] states, int site, int commonest) {
    int count = 0;
    for (int chain = 0; chain < chains; chain++) {
      others[count] = chain;
      count += -(states[site * chains + chain] ^ commonest) >>> 31;
    }
    return count;
  }

  private void tally(byte[] states, int low, int high, int count) {
    int[] counts = cells;
    int own = high * chains;
    int first = low * chains;
    int second = Math.min(low + 1, high) * chains;
    int third = Math.min(low + 2, high) * chains;
    int fourth = Math.min(low + 3, high) * chains;
    for (int at = 0; at < count; at++) {
      int chain = others[at];
      int b = states[own + chain];
      counts[states[first + chain] * q + b]++;
      counts[states[second + chain] * q + b + CELLS]++;
      counts[states[third + chain] * q + b + 2 * CELLS]++;
      counts[states[fourth + chain] * q + b + 3 * CELLS]++;
    }
  }

  private void flush(int from, int[] margins, int margin, int commonest, float[] out, int to) {
    for (int a = 0; a < q; a++, from += q, to += q) {
      int rest = margins[margin + a];
      for (int b = 0; b < q; b++) {
        rest -= cells[from + b];
        out[to + b] += cells[from + b];
      }
      out[to + commonest] += rest;
    }
  }
}
