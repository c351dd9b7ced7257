package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/**
 * A uniform number for each of 64 lanes, to compare with chances in all lanes at once. Only the
 * leading eight bits are drawn, one word for each; the rest are made to break a tie.
 */
final class SlicedUniforms {
  private static final int LEADING_BITS = 8;
  private static final int TRAILING_BITS = PatternChances.BITS - LEADING_BITS;
  private static final int SECOND_DIGIT = 18;

  private final RandomWords random;

  /** For two hexadecimal digits and each value up to 17, the lanes whose digit is below it. */
  private final long[] below = new long[2 * SECOND_DIGIT];

  private long siteKey;

  SlicedUniforms(RandomWords random) {
    this.random = random;
    Arrays.fill(below, -1L);
  }

  /** Draws numbers for a single comparison, and returns the lanes that are below the chance. */
  long drawBelow(long chance, long siteKey) {
    this.siteKey = siteKey;
    long[] words = random.words;
    int at = random.take(LEADING_BITS);
    long passing = -(chance >>> PatternChances.BITS);
    long tied = ~passing;
    for (int bit = 0; bit < LEADING_BITS; bit++) {
      long differing = tied & words[at + bit];
      passing |= differing & (chance << (Long.SIZE - PatternChances.BITS + bit) >> 63);
      tied ^= differing;
    }
    return passing | breakTies(chance, tied);
  }

  /** Draws numbers for many comparisons. */
  void draw(long siteKey) {
    this.siteKey = siteKey;
    int at = random.take(LEADING_BITS);
    drawDigit(0, at);
    drawDigit(SECOND_DIGIT, at + 4);
  }

  /** Those of the given lanes whose number is below the chance. */
  long below(long chance, long lanes) {
    int high = (int) (chance >>> (TRAILING_BITS + 4));
    int low = SECOND_DIGIT + ((int) (chance >>> TRAILING_BITS) & 15);
    long possible = lanes & below[high + 1];
    long passing = possible & (below[high] | below[low]);
    long tied = (possible ^ passing) & below[low + 1];
    return tied == 0 ? passing : passing | breakTies(chance, tied);
  }

  /** A lane that ties with several chances has the same trailing bits for each. */
  private long breakTies(long chance, long tied) {
    long passing = 0;
    for (long left = tied; left != 0; left &= left - 1) {
      long trailing = LaneUniforms.trailing(siteKey, Long.numberOfTrailingZeros(left));
      long gap =
          (trailing >>> (Long.SIZE - TRAILING_BITS)) - (chance & ((1L << TRAILING_BITS) - 1));
      passing |= Long.lowestOneBit(left) & (gap >> 63);
    }
    return passing;
  }

  /** Each word marks the lanes in which a bit of the digit is 0. */
  private void drawDigit(int at, int from) {
    long eights = random.words[from];
    long fours = random.words[from + 1];
    long twos = random.words[from + 2];
    long units = random.words[from + 3];
    fillFour(at, 0, eights & fours, twos, units);
    fillFour(at + 4, eights & fours, eights, twos, units);
    fillFour(at + 8, eights, eights | fours, twos, units);
    fillFour(at + 12, eights | fours, -1L, twos, units);
  }

  private void fillFour(int at, long belowFirst, long belowNext, long twos, long units) {
    below[at] = belowFirst;
    below[at + 1] = belowFirst | (belowNext & (twos & units));
    below[at + 2] = belowFirst | (belowNext & twos);
    below[at + 3] = belowFirst | (belowNext & (twos | units));
  }
}
