package org.mcprox.backend.internal.cpu;

import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The tile kernels with a pair of sites in each element, so that nothing is summed across a vector.
 * JDK 17 has no vector bit count: bits are added in ever wider fields, and written out in place
 * because a helper that the compiler declined to inline would allocate.
 */
final class VectorTileKernels implements TileKernels {
  private static final VectorSpecies<Long> LONGS =
      LongVector.SPECIES_PREFERRED.length() > SITES
          ? LongVector.SPECIES_512
          : LongVector.SPECIES_PREFERRED;
  private static final int WIDTH = LONGS.length();

  private static final long BITS = 0x5555555555555555L;
  private static final long TWOS = 0x3333333333333333L;
  private static final long FOURS = 0x0f0f0f0f0f0f0f0fL;
  private static final long BYTES = 0x00ff00ff00ff00ffL;

  @Override
  public void countBoth(long[] words, int high, int low, int slots, long[] counts) {
    for (int pair = 0; pair < SITES * SITES; pair += WIDTH) {
      addBoth(words, high + pair / SITES, low + pair % SITES, slots, counts, pair);
    }
  }

  @Override
  public void countDiffering(long[] words, int high, int low, int slots, long[] counts) {
    for (int pair = 0; pair < SITES * SITES; pair += WIDTH) {
      addDiffering(words, high + pair / SITES, low + pair % SITES, slots, counts, pair);
    }
  }

  /** Carry-save adders (Harley and Seal) leave only one word in four to be counted. */
  private static void addBoth(
      long[] words, int one, int others, int slots, long[] counts, int pair) {
    LongVector ones = LongVector.zero(LONGS);
    LongVector twos = LongVector.zero(LONGS);
    LongVector bytes = LongVector.zero(LONGS);
    for (int at = 0; at < slots * SITES; at += 4 * SITES) {
      LongVector a = LongVector.fromArray(LONGS, words, others + at).and(words[one + at]);
      LongVector b =
          LongVector.fromArray(LONGS, words, others + at + SITES).and(words[one + at + SITES]);
      LongVector c =
          LongVector.fromArray(LONGS, words, others + at + 2 * SITES)
              .and(words[one + at + 2 * SITES]);
      LongVector d =
          LongVector.fromArray(LONGS, words, others + at + 3 * SITES)
              .and(words[one + at + 3 * SITES]);
      LongVector odd = a.lanewise(XOR, b);
      LongVector firstCarry = a.and(b).or(odd.and(ones));
      ones = ones.lanewise(XOR, odd);
      odd = c.lanewise(XOR, d);
      LongVector secondCarry = c.and(d).or(odd.and(ones));
      ones = ones.lanewise(XOR, odd);
      odd = firstCarry.lanewise(XOR, secondCarry);
      LongVector fours = firstCarry.and(secondCarry).or(odd.and(twos));
      twos = twos.lanewise(XOR, odd);
      fours = fours.sub(fours.lanewise(LSHR, 1).and(BITS));
      fours = fours.and(TWOS).add(fours.lanewise(LSHR, 2).and(TWOS));
      bytes = bytes.add(fours.add(fours.lanewise(LSHR, 4)).and(FOURS));
    }
    ones = ones.sub(ones.lanewise(LSHR, 1).and(BITS));
    twos = twos.sub(twos.lanewise(LSHR, 1).and(BITS));
    LongVector rest =
        twos.and(TWOS)
            .add(twos.lanewise(LSHR, 2).and(TWOS))
            .lanewise(LSHL, 1)
            .add(ones.and(TWOS))
            .add(ones.lanewise(LSHR, 2).and(TWOS));
    rest = rest.and(FOURS).add(rest.lanewise(LSHR, 4).and(FOURS));
    LongVector sum =
        bytes
            .and(BYTES)
            .add(bytes.lanewise(LSHR, 8).and(BYTES))
            .lanewise(LSHL, 2)
            .add(rest.add(rest.lanewise(LSHR, 8)).and(BYTES));
    sum = sum.add(sum.lanewise(LSHR, 16));
    sum.add(sum.lanewise(LSHR, 32))
        .and(0xffff)
        .add(LongVector.fromArray(LONGS, counts, pair))
        .intoArray(counts, pair);
  }

  private static void addDiffering(
      long[] words, int one, int others, int slots, long[] counts, int pair) {
    LongVector bytes = LongVector.zero(LONGS);
    for (int at = 0; at < slots * PLANES * SITES; at += PLANES * SITES) {
      int low = others + at;
      int high = one + at;
      LongVector bits =
          LongVector.fromArray(LONGS, words, low)
              .lanewise(XOR, words[high])
              .or(
                  LongVector.fromArray(LONGS, words, low + SITES)
                      .lanewise(XOR, words[high + SITES]))
              .or(
                  LongVector.fromArray(LONGS, words, low + 2 * SITES)
                      .lanewise(XOR, words[high + 2 * SITES]))
              .or(
                  LongVector.fromArray(LONGS, words, low + 3 * SITES)
                      .lanewise(XOR, words[high + 3 * SITES]))
              .or(
                  LongVector.fromArray(LONGS, words, low + 4 * SITES)
                      .lanewise(XOR, words[high + 4 * SITES]));
      bits = bits.sub(bits.lanewise(LSHR, 1).and(BITS));
      bits = bits.and(TWOS).add(bits.lanewise(LSHR, 2).and(TWOS));
      bytes = bytes.add(bits.add(bits.lanewise(LSHR, 4)).and(FOURS));
    }
    LongVector sum = bytes.and(BYTES).add(bytes.lanewise(LSHR, 8).and(BYTES));
    sum = sum.add(sum.lanewise(LSHR, 16));
    sum.add(sum.lanewise(LSHR, 32))
        .and(0xffff)
        .add(LongVector.fromArray(LONGS, counts, pair))
        .intoArray(counts, pair);
  }
}
