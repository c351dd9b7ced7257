package org.mcprox.backend.internal.cpu;

import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.OR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The lane kernels in vectors of 128 to 512 bits.
 *
 * <p>JDK 17 has no quick way between masks and bits, so these use shifts and sign bits alone. No
 * vector is passed to a helper, since one that the compiler declined to inline would allocate, and
 * methods are short, since JDK 17 leaves the last operations boxed in one of 60 to 90 or more. Yet
 * each has over 325 bytes, so that it is not compiled again into its callers. Each returns at once
 * when it is given no work, which {@link KernelWarmUp} relies on.
 */
final class VectorLaneKernels implements LaneKernels {
  private static final VectorSpecies<Long> LONGS =
      LongVector.SPECIES_PREFERRED.length() > 8
          ? LongVector.SPECIES_512
          : LongVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Integer> INTS = LONGS.withLanes(int.class);
  private static final VectorSpecies<Float> FLOATS = LONGS.withLanes(float.class);
  private static final VectorSpecies<Short> SHORTS = LONGS.withLanes(short.class);
  private static final int WIDTH = LONGS.length();

  private static final long[] POSITIONS = new long[2 * WORDS];
  private static final long[] COUNTERS = new long[WORDS];

  private static final int FLOAT_ONE = 0x3f800000;
  private static final int TO_MANTISSA = 23 - RoundedEnergies.FRACTION_BITS;
  private static final int EXPONENT = 0xff800000;

  // The minimax cubic of 2^(x - 1) on [1, 2], whose relative error is 7.5e-5.
  private static final float CUBIC = 0.07802452f;
  private static final float QUADRATIC = -0.008006409f;
  private static final float LINEAR = 0.4777728f;
  private static final float CONSTANT = 0.4521343f;

  static {
    Arrays.setAll(POSITIONS, word -> word);
    Arrays.setAll(COUNTERS, word -> word * LaneUniforms.GAMMA);
  }

  @Override
  public void sum(long[] bits, RoundedEnergies energies, int site, int states, long[] sums) {
    int length = energies.length(site);
    if (length == 0) {
      Arrays.fill(sums, 0, states * WORDS, energies.start[site] * QUARTERS);
      return;
    }
    int[] words = energies.words;
    long[] weights = energies.repeatedWeights;
    LongVector lowBits = LongVector.broadcast(LONGS, 0x0101010101010101L);
    ShortVector starts = ShortVector.broadcast(SHORTS, (short) energies.start[site]);
    for (int state = 0; state < states; state++) {
      int from = energies.first(site, state);
      int offset = energies.offset(state);
      for (int word = 0; word < WORDS / 2; word += WIDTH) {
        LongVector positions = LongVector.fromArray(LONGS, POSITIONS, word);
        // Two lanes share a short, 8 bits apart; the upper one's share is taken out at the end.
        ShortVector both = ShortVector.zero(SHORTS);
        ShortVector upper = ShortVector.zero(SHORTS);
        for (int term = from; term < from + length; term++) {
          ShortVector lanes =
              LongVector.broadcast(LONGS, bits[offset + words[term]])
                  .lanewise(LSHR, positions)
                  .and(lowBits)
                  .reinterpretAsShorts();
          ShortVector weight = LongVector.broadcast(LONGS, weights[term]).reinterpretAsShorts();
          both = both.add(lanes.mul(weight));
          upper = upper.add(lanes.lanewise(LSHR, 8).mul(weight));
        }
        ShortVector lower = both.sub(upper.lanewise(LSHL, 8));
        lower.add(starts).reinterpretAsLongs().intoArray(sums, state * WORDS + word);
        upper.add(starts).reinterpretAsLongs().intoArray(sums, state * WORDS + WORDS / 2 + word);
      }
    }
  }

  @Override
  public long drawBinary(long[] sums, int base, int scale, int slack, long siteKey) {
    if (scale == 0) {
      return 0;
    }
    float margin = slack * CHANCE_PER_SLACK + ARITHMETIC_SLACK / 2;
    FloatVector one = FloatVector.broadcast(FLOATS, 1f);
    LongVector ones = LongVector.zero(LONGS);
    LongVector doubts = ones;
    for (int word = 0; word < WORDS; word += WIDTH) {
      LongVector z = LongVector.fromArray(LONGS, COUNTERS, word).add(siteKey);
      z = z.lanewise(XOR, z.lanewise(LSHR, 30)).mul(LaneUniforms.FIRST_MULTIPLIER);
      z = z.lanewise(XOR, z.lanewise(LSHR, 27)).mul(LaneUniforms.SECOND_MULTIPLIER);
      IntVector random = z.lanewise(XOR, z.lanewise(LSHR, 31)).reinterpretAsInts();
      IntVector pairs = LongVector.fromArray(LONGS, sums, word).reinterpretAsInts();
      for (int shift = 0; shift < 32; shift += 16) {
        IntVector energy =
            pairs
                .lanewise(LSHR, shift)
                .and(0xffff)
                .mul(scale)
                .add(base)
                .max(LOWEST_ENERGY)
                .min(-LOWEST_ENERGY)
                .lanewise(LSHL, TO_MANTISSA);
        FloatVector x = energy.and(~EXPONENT).or(FLOAT_ONE).reinterpretAsFloats();
        FloatVector total =
            x.mul(CUBIC)
                .add(QUADRATIC)
                .mul(x.mul(x))
                .add(x.mul(LINEAR).add(CONSTANT))
                .reinterpretAsInts()
                .add(energy.and(EXPONENT))
                .reinterpretAsFloats()
                .add(one);
        FloatVector uniform =
            random
                .lanewise(LSHL, 16 - shift)
                .lanewise(LSHR, 9)
                .or(FLOAT_ONE)
                .reinterpretAsFloats()
                .sub(one);
        FloatVector shortfall = one.sub(uniform.mul(total));
        FloatVector clearance = shortfall.abs().sub(total.mul(margin));
        LongVector positions = LongVector.fromArray(LONGS, POSITIONS, word + shift);
        ones =
            ones.or(
                shortfall
                    .reinterpretAsInts()
                    .lanewise(LSHR, 31)
                    .reinterpretAsLongs()
                    .lanewise(LSHL, positions));
        doubts =
            doubts.or(
                clearance
                    .reinterpretAsInts()
                    .lanewise(LSHR, 31)
                    .reinterpretAsLongs()
                    .lanewise(LSHL, positions));
      }
    }
    sums[DOUBTS] = doubts.reduceLanes(OR);
    return ones.reduceLanes(OR);
  }

  @Override
  public void drawSoftmax(
      long[] sums, RoundedEnergies energies, int site, int states, long key, float[] totals) {
    addMasses(sums, energies.bases, site * states, states, energies.scale[site], key, totals);
    invert(totals, states, 2 * energies.slack[site] * CHANCE_PER_SLACK + ARITHMETIC_SLACK, sums);
  }

  @Override
  public int fewLanes() {
    return 1;
  }

  /**
   * Writes a row of running totals of the masses for each state, and then a row of uniform numbers.
   * A row has the even quarters of all words first, and then the odd ones.
   */
  private static void addMasses(
      long[] sums, int[] bases, int at, int states, int scale, long siteKey, float[] totals) {
    if (states == 0) {
      return;
    }
    for (int word = 0; word < WORDS; word += WIDTH) {
      LongVector z = LongVector.fromArray(LONGS, COUNTERS, word).add(siteKey);
      z = z.lanewise(XOR, z.lanewise(LSHR, 30)).mul(LaneUniforms.FIRST_MULTIPLIER);
      z = z.lanewise(XOR, z.lanewise(LSHR, 27)).mul(LaneUniforms.SECOND_MULTIPLIER);
      IntVector random = z.lanewise(XOR, z.lanewise(LSHR, 31)).reinterpretAsInts();
      for (int shift = 0; shift < 32; shift += 16) {
        int column = 2 * (word + shift);
        random
            .lanewise(LSHL, 16 - shift)
            .lanewise(LSHR, 9)
            .or(FLOAT_ONE)
            .reinterpretAsFloats()
            .intoArray(totals, states * BitPlanes.LANES + column);
        FloatVector total = FloatVector.zero(FLOATS);
        for (int state = 0; state < states; state++) {
          IntVector energy =
              LongVector.fromArray(LONGS, sums, state * WORDS + word)
                  .reinterpretAsInts()
                  .lanewise(LSHR, shift)
                  .and(0xffff)
                  .mul(scale)
                  .add(bases[at + state])
                  .max(LOWEST_ENERGY)
                  .lanewise(LSHL, TO_MANTISSA);
          FloatVector x = energy.and(~EXPONENT).or(FLOAT_ONE).reinterpretAsFloats();
          FloatVector power = x.mul(CUBIC).add(QUADRATIC).mul(x).add(LINEAR).mul(x).add(CONSTANT);
          total =
              total.add(power.reinterpretAsInts().add(energy.and(EXPONENT)).reinterpretAsFloats());
          total.intoArray(totals, state * BitPlanes.LANES + column);
        }
      }
    }
  }

  private static void invert(float[] totals, int states, float margin, long[] drawn) {
    if (states == 0) {
      return;
    }
    for (int word = 0; word < WORDS; word += WIDTH) {
      IntVector pairs = IntVector.zero(INTS);
      for (int shift = 0; shift < 32; shift += 16) {
        int at = 2 * (word + shift);
        FloatVector total =
            FloatVector.fromArray(FLOATS, totals, (states - 1) * BitPlanes.LANES + at);
        FloatVector onePlusUniform =
            FloatVector.fromArray(FLOATS, totals, states * BitPlanes.LANES + at);
        FloatVector least = onePlusUniform.sub(1 + margin).mul(total);
        FloatVector most = onePlusUniform.sub(1 - margin).mul(total);
        IntVector surely = IntVector.zero(INTS);
        IntVector perhaps = surely;
        for (int state = 0; state < states - 1; state++) {
          FloatVector passed = FloatVector.fromArray(FLOATS, totals, state * BitPlanes.LANES + at);
          surely = surely.add(passed.sub(least).reinterpretAsInts().lanewise(LSHR, 31));
          perhaps = perhaps.add(passed.sub(most).reinterpretAsInts().lanewise(LSHR, 31));
        }
        pairs =
            pairs.or(
                surely
                    .sub(perhaps)
                    .lanewise(LSHR, 31)
                    .or(surely.add(surely))
                    .lanewise(LSHL, shift));
      }
      pairs.reinterpretAsLongs().intoArray(drawn, word);
    }
    for (int bit = BitPlanes.count(states); bit >= 0; bit--) {
      LongVector lanes = LongVector.zero(LONGS);
      for (int word = 0; word < WORDS; word += WIDTH) {
        LongVector bits =
            LongVector.fromArray(LONGS, drawn, word).lanewise(LSHR, bit).and(QUARTERS);
        lanes = lanes.or(bits.lanewise(LSHL, LongVector.fromArray(LONGS, POSITIONS, word)));
      }
      drawn[DOUBTS + bit] = lanes.reduceLanes(OR);
    }
  }
}
