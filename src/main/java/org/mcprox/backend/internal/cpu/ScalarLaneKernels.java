package org.mcprox.backend.internal.cpu;

/** The lane kernels in plain words, with four sums to a word and tables for the functions. */
final class ScalarLaneKernels implements LaneKernels {
  private static final int CELL_BITS = 11;
  private static final int CELLS = 1 << CELL_BITS;
  private static final long BOTH_HALVES = 0x100000001L;
  private static final long SIGNS = 0x8000000080000000L;

  /**
   * For a cell of uniform numbers: 2^31 less the energy at which all of it draws state 1, and in
   * the high half, 2^31 less the energy at which some of it does.
   */
  private static final long[] THRESHOLDS = new long[CELLS];

  private static final int POWER_BITS = 12;

  /** As the bits of floats: 2 to the power of the middle of each cell of [0, 1). */
  private static final int[] POWERS = new int[1 << POWER_BITS];

  static {
    long all = 1 << 30;
    for (int cell = 0; cell < CELLS; cell++) {
      double odds = (CELLS - cell - 1.0) / (cell + 1);
      long some = (long) Math.max(-(1 << 30), Math.log(odds) / Math.log(2) * RoundedEnergies.ONE);
      THRESHOLDS[cell] = SIGNS - all - (some << 32);
      all = some;
    }
    double step = Math.pow(2, 1.0 / POWERS.length);
    double power = Math.sqrt(step);
    for (int cell = 0; cell < POWERS.length; cell++, power *= step) {
      POWERS[cell] = Float.floatToRawIntBits((float) power);
    }
  }

  @Override
  public void sum(long[] bits, RoundedEnergies energies, int site, int states, long[] sums) {
    for (int state = 0; state < states; state++) {
      sumState(bits, energies, site, state, sums);
    }
  }

  private static void sumState(
      long[] bits, RoundedEnergies energies, int site, int state, long[] sums) {
    int from = energies.first(site, state);
    int to = from + energies.length(site);
    int offset = energies.offset(state);
    int at = state * WORDS;
    int[] words = energies.words;
    int[] weights = energies.weights;
    // Four sums at a time stay in registers. Borrows between quarters cancel by the end.
    for (int word = 0; word < WORDS; word += 4) {
      long first = energies.start[site] * QUARTERS;
      long second = first;
      long third = first;
      long fourth = first;
      for (int term = from; term < to; term++) {
        long lanes = bits[offset + words[term]] >>> word;
        long weight = weights[term];
        first += (lanes & QUARTERS) * weight;
        second += (lanes >>> 1 & QUARTERS) * weight;
        third += (lanes >>> 2 & QUARTERS) * weight;
        fourth += (lanes >>> 3 & QUARTERS) * weight;
      }
      sums[at + word] = first;
      sums[at + word + 1] = second;
      sums[at + word + 2] = third;
      sums[at + word + 3] = fourth;
    }
  }

  @Override
  public long drawBinary(long[] sums, int base, int scale, int slack, long siteKey) {
    // The low half of a word tests the lowest energy that a lane may have, the high half its
    // highest.
    long bounds = (long) base - slack + ((long) (base + slack) << 32);
    long step = scale * BOTH_HALVES;
    long low = 0;
    long high = 0;
    for (int word = 0; word < WORDS; word++) {
      long random = LaneUniforms.word(siteKey, word);
      long four = sums[word];
      low =
          low >>> 1
              | passes(four, random, 0, step, bounds) >>> 16
              | passes(four, random, 16, step, bounds);
      high =
          high >>> 1
              | passes(four, random, 32, step, bounds) >>> 16
              | passes(four, random, 48, step, bounds);
    }
    long surely = (low & 0xffffffffL) | high << 32;
    sums[DOUBTS] = (low >>> 32 | (high & 0xffffffff00000000L)) & ~surely;
    return surely;
  }

  @Override
  public void drawSoftmax(
      long[] sums, RoundedEnergies energies, int site, int states, long key, float[] totals) {
    int[] bases = energies.bases;
    int at = site * states;
    int scale = energies.scale[site];
    float margin = 2 * energies.slack[site] * CHANCE_PER_SLACK + ARITHMETIC_SLACK;
    for (int word = 0; word < WORDS; word++) {
      float first = 0;
      float second = 0;
      float third = 0;
      float fourth = 0;
      for (int state = 0; state < states; state++) {
        long four = sums[state * WORDS + word];
        int base = bases[at + state];
        first += mass(base + scale * ((int) four & 0xffff));
        second += mass(base + scale * ((int) four >>> 16));
        third += mass(base + scale * ((int) (four >>> 32) & 0xffff));
        fourth += mass(base + scale * (int) (four >>> 48));
        totals[state] = first;
        totals[states + state] = second;
        totals[2 * states + state] = third;
        totals[3 * states + state] = fourth;
      }
      long random = LaneUniforms.word(key, word);
      long drawn = 0;
      for (int quarter = 0; quarter < 4; quarter++) {
        int uniform = (int) (random >>> (16 * quarter)) & 0xffff;
        drawn |= invert(totals, quarter * states, states, uniform, margin) << (16 * quarter);
      }
      sums[word] = drawn;
    }
    for (int bit = BitPlanes.count(states); bit >= 0; bit--) {
      sums[DOUBTS + bit] = plane(sums, bit);
    }
  }

  @Override
  public int fewLanes() {
    return 5;
  }

  private static long plane(long[] values, int bit) {
    long lanes = 0;
    for (int word = 0; word < WORDS; word++) {
      lanes |= (values[word] >>> bit & QUARTERS) << word;
    }
    return lanes;
  }

  private static long passes(long sums, long random, int shift, long step, long bounds) {
    int cell = (int) (random >>> (shift + 16 - CELL_BITS)) & (CELLS - 1);
    return ((sums >>> shift & 0xffff) * step + bounds + THRESHOLDS[cell]) & SIGNS;
  }

  private static float mass(int energy) {
    int kept = Math.max(LOWEST_ENERGY, energy);
    int cell = kept >> (RoundedEnergies.FRACTION_BITS - POWER_BITS) & (POWERS.length - 1);
    return Float.intBitsToFloat(POWERS[cell] + (kept >> RoundedEnergies.FRACTION_BITS << 23));
  }

  /** Twice the state, plus 1 if in doubt. Positive floats are in the order of their bits. */
  private static long invert(float[] totals, int at, int states, int uniform, float margin) {
    float total = totals[at + states - 1];
    float middle = (uniform + 0.5f) * 0x1p-16f;
    int least = Math.max(0, Float.floatToRawIntBits((middle - margin) * total));
    int most = Float.floatToRawIntBits((middle + margin) * total);
    int surely = 0;
    int perhaps = 0;
    for (int state = 0; state < states - 1; state++) {
      int passed = Float.floatToRawIntBits(totals[at + state]);
      surely += (passed - least) >>> 31;
      perhaps += (passed - most) >>> 31;
    }
    return ((long) surely << 1) | ((surely - perhaps) >>> 31);
  }
}
