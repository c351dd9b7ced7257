package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/**
 * For two-state sites with few neighbours: each leading bit of the chance of state 1, as a Boolean
 * function of the neighbours.
 *
 * <p>A row has a byte for each bit of the chance, the highest first: a truth table over the first
 * two neighbours. With x and y the next two, rows a, b, c, d stand for the function a xor bx xor cy
 * xor dxy. A fifth neighbour picks one of two such sets of rows.
 */
final class TruthTables {
  static final int MAX_DEGREE = 5;

  /** The leading bits of a chance settle all but one draw in a thousand. */
  static final int BITS = 10;

  /** The bits of the index, four places apart. */
  private static final long[] SPREAD = new long[1 << BITS];

  static {
    for (int bits = 1; bits < SPREAD.length; bits++) {
      SPREAD[bits] = SPREAD[bits >> 1] << 4 | (bits & 1);
    }
  }

  /** Where each site's rows begin. */
  final int[] start;

  byte[] rows = new byte[0];

  private final NetworkModel model;
  private final double[] logOdds = new double[1 << MAX_DEGREE];
  private final long[] packed = new long[(1 << MAX_DEGREE) / 4];
  private int used;

  TruthTables(NetworkModel model) {
    this.model = model;
    start = new int[model.sites];
  }

  /** The chance of state 1 in units of its last leading bit. */
  static double scaledChance(double logOdds) {
    return (1 << BITS) / (1 + Math.exp(-logOdds));
  }

  static int leading(double scaledChance) {
    return Math.min((1 << BITS) - 1, (int) scaledChance);
  }

  void clear() {
    used = 0;
  }

  /** Works out a site's tables, or returns false if it has too many neighbours. */
  boolean add(int site) {
    int degree = model.graph.degree(site);
    if (degree > MAX_DEGREE) {
      return false;
    }
    int count = Math.max(1, (1 << degree) / 4);
    if (rows.length < used + count * BITS) {
      rows = Arrays.copyOf(rows, 2 * (used + count * BITS));
    }
    start[site] = used;
    findLogOdds(site, degree);
    for (int row = 0; row < count; row++) {
      long tables = 0;
      for (int pattern = 0; pattern < Math.min(4, 1 << degree); pattern++) {
        tables |= SPREAD[leading(scaledChance(logOdds[4 * row + pattern]))] << pattern;
      }
      packed[row] = tables;
    }
    for (int row = 0; row < count; row++) {
      long tables = packed[row];
      tables ^= (row & 1) == 0 ? 0 : packed[row - 1];
      tables ^= (row & 2) == 0 ? 0 : packed[row - 2];
      tables ^= (row & 3) != 3 ? 0 : packed[row - 3];
      for (int bit = BITS - 1; bit >= 0; bit--) {
        rows[used++] = (byte) ((tables >>> (4 * bit)) & 15);
      }
    }
    return true;
  }

  /** Adds in the order of {@link NetworkModel#logOdds}, with which ties must agree. */
  private void findLogOdds(int site, int degree) {
    logOdds[0] = model.fields[2 * site + 1] - model.fields[2 * site];
    for (int neighbour = 0; neighbour < degree; neighbour++) {
      double weight = model.weights[model.graph.start()[site] + neighbour];
      for (int pattern = 0; pattern < 1 << neighbour; pattern++) {
        logOdds[pattern | 1 << neighbour] = logOdds[pattern] + weight;
      }
    }
  }
}
