package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/** What each chain counts for in a sum. Weights that are equal or zero cost nothing to apply. */
final class ChainWeights {
  private static final int TABLE = 8 * 256;

  /** For each block, the lanes whose weight is not zero. */
  final long[] live;

  /** Whether all live lanes have the weight {@link #common}. */
  boolean equal = true;

  double common = 1;

  private final double[] weights;

  /** [block][byte of a word][its value]: the weight of those lanes. */
  private double[] tables = new double[0];

  ChainWeights(int chains) {
    weights = new double[chains];
    Arrays.fill(weights, 1);
    live = new long[chains / BitPlanes.LANES];
    Arrays.fill(live, -1L);
  }

  void set(double[] chainWeights) {
    System.arraycopy(chainWeights, 0, weights, 0, weights.length);
    Arrays.fill(live, 0);
    equal = true;
    common = 0;
    for (int chain = 0; chain < weights.length; chain++) {
      if (weights[chain] != 0) {
        live[chain / BitPlanes.LANES] |= 1L << (chain % BitPlanes.LANES);
        equal &= common == 0 || common == weights[chain];
        common = weights[chain];
      }
    }
    if (!equal) {
      tabulate();
    }
  }

  double ofChain(int block, int lane) {
    return weights[block * BitPlanes.LANES + lane];
  }

  /** The weight of some lanes of a block. */
  double of(int block, long lanes) {
    if (equal) {
      return common * Long.bitCount(lanes & live[block]);
    }
    double even = 0;
    double odd = 0;
    for (int part = 0; part < 8; part += 2) {
      even += tables[block * TABLE + part * 256 + ((int) (lanes >>> (8 * part)) & 255)];
      odd += tables[block * TABLE + part * 256 + 256 + ((int) (lanes >>> (8 * part + 8)) & 255)];
    }
    return even + odd;
  }

  private void tabulate() {
    if (tables.length == 0) {
      tables = new double[live.length * TABLE];
    }
    for (int part = 0; part < weights.length / 8; part++) {
      for (int bits = 1; bits < 256; bits++) {
        tables[part * 256 + bits] =
            tables[part * 256 + (bits & (bits - 1))]
                + weights[8 * part + Integer.numberOfTrailingZeros(bits)];
      }
    }
  }
}
