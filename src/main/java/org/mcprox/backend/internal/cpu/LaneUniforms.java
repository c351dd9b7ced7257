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

  /** The words that hold the leading bits: quarter q of word k belongs to lane 16 q + k. */
  static final int LEADING_WORDS = 16;

  private static final long SITE_STEP = GAMMA << 16;

  private LaneUniforms() {}

  static long siteKey(long sweepKey, int site) {
    return sweepKey + site * SITE_STEP;
  }

  static long word(long siteKey, int index) {
    return mix(siteKey + index * GAMMA);
  }

  static long mix(long counter) {
    long z = (counter ^ counter >>> 30) * FIRST_MULTIPLIER;
    z = (z ^ z >>> 27) * SECOND_MULTIPLIER;
    return z ^ z >>> 31;
  }

  /** The bits that follow a lane's leading ones. */
  static long trailing(long siteKey, int lane) {
    return word(siteKey, LEADING_WORDS + lane);
  }

  static double uniform(long siteKey, int lane) {
    long leading = word(siteKey, lane & 15) >>> (lane & 48) & 0xffff;
    return (leading << 37 | trailing(siteKey, lane) >>> 27) * 0x1p-53;
  }
}
