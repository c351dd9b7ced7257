package org.mcprox.backend.internal.cpu;

import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import java.util.Arrays;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The tile kernels with a pair of sites in each element, so that nothing is summed across a vector.
 * JDK 17 has no vector bit count: bits are added in ever wider fields, and written out in place
 * because a helper that the compiler declined to inline would allocate. Each method returns at once
 * when it is given no slots, which {@link KernelWarmUp} relies on.
 */
final class VectorTileKernels implements TileKernels {
  private static final VectorSpecies<Long> LONGS =
      LongVector.SPECIES_PREFERRED.length() > SITES
          ? LongVector.SPECIES_512
          : LongVector.SPECIES_PREFERRED;
  private static final int WIDTH = LONGS.length();
  private static final int SLOT = PLANES * SITES;

  // Ready-made constants keep each method well under the 80 or so operations that compile whole.
  private static final LongVector BITS = LongVector.broadcast(LONGS, 0x5555555555555555L);
  private static final LongVector TWOS = LongVector.broadcast(LONGS, 0x3333333333333333L);
  private static final LongVector FOURS = LongVector.broadcast(LONGS, 0x0f0f0f0f0f0f0f0fL);
  private static final LongVector BYTES = LongVector.broadcast(LONGS, 0x00ff00ff00ff00ffL);

  @Override
  public void countBoth(long[] words, int high, int low, int slots, long[] counts) {
    for (int pair = 0; pair < PAIRS; pair += WIDTH) {
      addBoth(words, high + pair / SITES, low + pair % SITES, slots, counts);
      finishBoth(slots, counts, pair);
    }
  }

  @Override
  public void countDiffering(long[] words, int high, int low, int slots, long[] counts) {
    Arrays.fill(counts, PAIRS, 2 * PAIRS, 0);
    for (int site = 0; site < SITES; site += WIDTH) {
      for (int at = 0; at < Math.max(1, slots * SLOT); at += 2 * SLOT) {
        addDiffering(words, high + at, low + at + site, slots, counts, PAIRS + site);
      }
    }
    finishDiffering(slots, counts);
  }

  /** Carry-save adders (Harley and Seal) leave only one word in four to be counted. */
  private static void addBoth(long[] words, int one, int others, int slots, long[] counts) {
    if (slots == 0) {
      return;
    }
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
    ones.intoArray(counts, PAIRS);
    twos.intoArray(counts, PAIRS + SITES);
    bytes.intoArray(counts, PAIRS + 2 * SITES);
  }

  /** Adds up the ones, twos and bytes of fours that {@link #addBoth} left. */
  private static void finishBoth(int slots, long[] counts, int pair) {
    if (slots == 0) {
      return;
    }
    LongVector ones = LongVector.fromArray(LONGS, counts, PAIRS);
    LongVector twos = LongVector.fromArray(LONGS, counts, PAIRS + SITES);
    LongVector bytes = LongVector.fromArray(LONGS, counts, PAIRS + 2 * SITES);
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

  /** Java's arrays straddle cache lines, which makes loads dear: each serves all high sites. */
  private static void addDiffering(
      long[] words, int high, int low, int slots, long[] bytes, int at) {
    if (slots == 0) {
      return;
    }
    LongVector a0 = LongVector.fromArray(LONGS, words, low);
    LongVector a1 = LongVector.fromArray(LONGS, words, low + SITES);
    LongVector a2 = LongVector.fromArray(LONGS, words, low + 2 * SITES);
    LongVector a3 = LongVector.fromArray(LONGS, words, low + 3 * SITES);
    LongVector a4 = LongVector.fromArray(LONGS, words, low + 4 * SITES);
    LongVector b0 = LongVector.fromArray(LONGS, words, low + SLOT);
    LongVector b1 = LongVector.fromArray(LONGS, words, low + SLOT + SITES);
    LongVector b2 = LongVector.fromArray(LONGS, words, low + SLOT + 2 * SITES);
    LongVector b3 = LongVector.fromArray(LONGS, words, low + SLOT + 3 * SITES);
    LongVector b4 = LongVector.fromArray(LONGS, words, low + SLOT + 4 * SITES);
    for (int site = 0; site < SITES; site++) {
      int one = high + site;
      int two = one + SLOT;
      LongVector first =
          a0.lanewise(XOR, words[one])
              .or(a1.lanewise(XOR, words[one + SITES]))
              .or(a2.lanewise(XOR, words[one + 2 * SITES]))
              .or(a3.lanewise(XOR, words[one + 3 * SITES]))
              .or(a4.lanewise(XOR, words[one + 4 * SITES]));
      LongVector second =
          b0.lanewise(XOR, words[two])
              .or(b1.lanewise(XOR, words[two + SITES]))
              .or(b2.lanewise(XOR, words[two + 2 * SITES]))
              .or(b3.lanewise(XOR, words[two + 3 * SITES]))
              .or(b4.lanewise(XOR, words[two + 4 * SITES]));
      first = first.sub(first.lanewise(LSHR, 1).and(BITS));
      second = second.sub(second.lanewise(LSHR, 1).and(BITS));
      LongVector sum =
          first
              .and(TWOS)
              .add(first.lanewise(LSHR, 2).and(TWOS))
              .add(second.and(TWOS).add(second.lanewise(LSHR, 2).and(TWOS)));
      sum.and(FOURS)
          .add(sum.lanewise(LSHR, 4).and(FOURS))
          .add(LongVector.fromArray(LONGS, bytes, at + site * SITES))
          .intoArray(bytes, at + site * SITES);
    }
  }

  private static void finishDiffering(int slots, long[] counts) {
    if (slots == 0) {
      return;
    }
    for (int pair = 0; pair < PAIRS; pair += WIDTH) {
      LongVector bytes = LongVector.fromArray(LONGS, counts, PAIRS + pair);
      LongVector sum = bytes.and(BYTES).add(bytes.lanewise(LSHR, 8).and(BYTES));
      sum = sum.add(sum.lanewise(LSHR, 16));
      sum.add(sum.lanewise(LSHR, 32))
          .and(0xffff)
          .add(LongVector.fromArray(LONGS, counts, pair))
          .intoArray(counts, pair);
    }
  }
}
