package org.mcprox.backend.internal.cpu;

/**
 * Exact Gibbs updates of a two-state site from its {@link TruthTables}, in all 64 lanes at once.
 *
 * <p>A uniform number is below a chance if the chance has a 1 in the first bit in which they
 * differ. That is bit k with probability 2^-k whatever the chance is, so each lane draws such a
 * position and takes that bit of its chance as its state.
 */
final class TruthTableSampler {
  private static final int BITS = TruthTables.BITS;

  private final NetworkModel model;
  private final TruthTables tables;
  private final RandomWords random;

  /** Every Boolean function of the first two neighbours, by its truth table. */
  private final long[] functions = new long[16];

  /** The lanes whose position lies beyond the leading bits. */
  private long beyond;

  TruthTableSampler(NetworkModel model, TruthTables tables, RandomWords random) {
    this.model = model;
    this.tables = tables;
    this.random = random;
    functions[15] = -1L;
  }

  void draw(long[] block, int site, long lanes, long siteKey) {
    int[] neighbours = model.graph.neighbours();
    int from = model.graph.start()[site];
    int degree = model.graph.start()[site + 1] - from;
    tabulate(
        degree > 0 ? block[neighbours[from]] : 0, degree > 1 ? block[neighbours[from + 1]] : 0);
    int at = tables.start[site];
    int bits = random.take(BITS);
    long ones;
    if (degree <= 2) {
      ones = selectOfTwo(at, bits);
    } else if (degree == 3) {
      ones = selectOfThree(at, bits, block[neighbours[from + 2]]);
    } else {
      long third = block[neighbours[from + 2]];
      long fourth = block[neighbours[from + 3]];
      ones = selectOfFour(at, bits, third, fourth);
      if (degree == 5) {
        ones ^=
            block[neighbours[from + 4]] & (ones ^ selectOfFour(at + 4 * BITS, bits, third, fourth));
      }
    }
    if ((beyond & lanes) != 0) {
      ones |= drawTrailing(block, site, beyond & lanes, siteKey);
    }
    block[site] ^= (block[site] ^ ones) & lanes;
  }

  private void tabulate(long first, long second) {
    long[] all = functions;
    long neither = ~(first | second);
    long onlyFirst = first & ~second;
    long onlySecond = second & ~first;
    long both = first & second;
    all[14] = ~neither;
    all[13] = ~onlyFirst;
    all[12] = second;
    all[11] = ~onlySecond;
    all[10] = first;
    all[9] = neither | both;
    all[8] = both;
    all[7] = ~both;
    all[6] = first ^ second;
    all[5] = ~first;
    all[4] = onlySecond;
    all[3] = ~second;
    all[2] = onlyFirst;
    all[1] = neither;
  }

  /** A lane's position is the first of the random words that has it set. */
  private long selectOfTwo(int at, int bits) {
    byte[] rows = tables.rows;
    long[] words = random.words;
    long ones = 0;
    long unplaced = -1L;
    for (int bit = 0; bit < BITS; bit++) {
      long chance = functions[rows[at + bit]];
      ones |= unplaced & words[bits + bit] & chance;
      unplaced &= ~words[bits + bit];
    }
    beyond = unplaced;
    return ones;
  }

  private long selectOfThree(int at, int bits, long x) {
    byte[] rows = tables.rows;
    long[] words = random.words;
    long ones = 0;
    long unplaced = -1L;
    for (int bit = 0; bit < BITS; bit++) {
      long chance = functions[rows[at + bit]] ^ (x & functions[rows[at + BITS + bit]]);
      ones |= unplaced & words[bits + bit] & chance;
      unplaced &= ~words[bits + bit];
    }
    beyond = unplaced;
    return ones;
  }

  private long selectOfFour(int at, int bits, long x, long y) {
    byte[] rows = tables.rows;
    long[] words = random.words;
    long ones = 0;
    long unplaced = -1L;
    for (int bit = 0; bit < BITS; bit++) {
      long chance =
          functions[rows[at + 2 * BITS + bit]] ^ (x & functions[rows[at + 3 * BITS + bit]]);
      chance = (y & chance) ^ functions[rows[at + bit]] ^ (x & functions[rows[at + BITS + bit]]);
      ones |= unplaced & words[bits + bit] & chance;
      unplaced &= ~words[bits + bit];
    }
    beyond = unplaced;
    return ones;
  }

  private long drawTrailing(long[] block, int site, long lanes, long siteKey) {
    long ones = 0;
    for (long left = lanes; left != 0; left &= left - 1) {
      int lane = Long.numberOfTrailingZeros(left);
      double chance = TruthTables.scaledChance(model.logOdds(block, site, lane));
      double trailing = (LaneUniforms.trailing(siteKey, lane) >>> 11) * 0x1p-53;
      ones |= trailing < chance - TruthTables.leading(chance) ? 1L << lane : 0;
    }
    return ones;
  }
}
