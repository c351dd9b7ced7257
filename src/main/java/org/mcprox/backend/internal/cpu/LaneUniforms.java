package org.mcprox.backend.internal.cpu;

/**
 * The uniform numbers of one site in one sweep of one block, by SplitMix64 (Steele, Lea and Flood,
 * 2014) read as a counter-based generator.
 *
 * <p>A lane's leading 16 bits are a quarter of a word, and nearly always settle its draw. Only when
 * they do not is a further word made for the bits that follow.
 */
final class LaneUniforms {
  static final long GAMMA = 0x9e3779b97f4a7c15L;
  static final long FIRST_MULTIPLIER = 0xbf58476d1ce4e5b9L;
  static final long SECOND_MULTIPLIER = 0x94d049bb133111ebL;

  /** The words that hold the leading bits of all lanes. */
  static final int LEADING_WORDS = 16;

  private static final long WORDS_PER_SITE = 128;

  private LaneUniforms() {}

  static long siteKey(long sweepKey, int site) {
    return sweepKey + site * (WORDS_PER_SITE * GAMMA);
  }

  static long word(long siteKey, int index) {
    long z = siteKey + index * GAMMA;
    z = (z ^ z >>> 30) * FIRST_MULTIPLIER;
    z = (z ^ z >>> 27) * SECOND_MULTIPLIER;
    return z ^ z >>> 31;
  }

  /**
   * Read as 32 ints, the leading words hold lanes 0 to 31 in their low halves and the rest above.
   */
  static double uniform(long siteKey, int lane) {
    long leading =
        word(siteKey, (lane & 31) >> 1) >>> (32 * (lane & 1) + 16 * (lane >> 5)) & 0xffff;
    return (leading << 37 | word(siteKey, LEADING_WORDS + lane) >>> 27) * 0x1p-53;
  }
}
