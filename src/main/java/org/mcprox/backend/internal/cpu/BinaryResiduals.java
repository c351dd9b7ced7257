package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/**
 * A two-state site's sums of (x - chance) times each partner, as bit counts. The chance is written
 * as a weighted sum of rows of bits: with few neighbours, a row for each of their patterns; with
 * more, the eight binary digits of the chance, rounded at random so that their mean is exact.
 */
final class BinaryResiduals {
  private static final int MOST_PATTERN_DEGREE = 6;
  private static final int DIGITS = 8;
  private static final int LEVELS = (1 << DIGITS) - 1;

  /** Finding a word's digits takes as long as counting about this many words. */
  private static final int DIGITS_COST = 400;

  /** Successive multiples spread evenly over the unit interval. */
  private static final double GOLDEN = 0.6180339887498949;

  private final NetworkModel model;
  private final BlockSamples samples;
  private final long[][] rows;
  private final long[] ones;
  private final double[] coefficients = new double[1 << MOST_PATTERN_DEGREE];
  private final double[] odds = new double[BitPlanes.LANES];
  private final long[] eight = new long[Byte.SIZE];

  /** For each eight neighbours, the factor by which each of their patterns multiplies the odds. */
  private double[] tables = new double[0];

  BinaryResiduals(NetworkModel model, BlockSamples samples) {
    this.model = model;
    this.samples = samples;
    rows = new long[coefficients.length][samples.capacity];
    ones = new long[samples.capacity];
  }

  /** Over the free lanes. It writes the sums with the partners, and returns the plain sum. */
  double sum(Partners partners, int site, long[] free, long key, double[] products) {
    int first = partners.start[site];
    int count = partners.start[site + 1] - first;
    int degree = model.graph.degree(site);
    boolean patterns =
        degree == 0
            || (degree <= MOST_PATTERN_DEGREE
                && (3 + count - degree) << degree < DIGITS_COST + DIGITS * count);
    int used =
        patterns ? splitByPattern(partners, site, free) : findDigits(partners, site, free, key);
    for (int slot = 0; slot < samples.size; slot++) {
      ones[slot] = samples.words[site * samples.capacity + slot] & free[slot];
    }
    for (int k = 0; k < count; k++) {
      products[k] = countBoth(ones, partners.sites[first + k]);
    }
    double own = count(ones);
    int known = patterns ? degree : 0;
    for (int row = 0; row < used; row++) {
      double expected = coefficients[row] * count(rows[row]);
      own -= expected;
      for (int k = 0; k < known; k++) {
        products[k] -= (row >>> k & 1) * expected;
      }
      for (int k = known; k < count && expected > 0; k++) {
        products[k] -= coefficients[row] * countBoth(rows[row], partners.sites[first + k]);
      }
    }
    return own;
  }

  private int splitByPattern(Partners partners, int site, long[] free) {
    System.arraycopy(free, 0, rows[0], 0, samples.size);
    coefficients[0] = ownOdds(site);
    int used = 1;
    for (int link = model.graph.start()[site];
        link < model.graph.start()[site + 1];
        link++, used *= 2) {
      int at = model.graph.neighbours()[link] * samples.capacity;
      for (int row = 0; row < used; row++) {
        split(rows[row], rows[row + used], at);
        coefficients[row + used] = coefficients[row] * partners.factors[link];
      }
    }
    for (int row = 0; row < used; row++) {
      coefficients[row] /= 1 + coefficients[row];
    }
    return used;
  }

  private void split(long[] without, long[] with, int at) {
    long[] words = samples.words;
    for (int slot = 0; slot < samples.size; slot++) {
      long both = without[slot] & words[at + slot];
      with[slot] = both;
      without[slot] ^= both;
    }
  }

  private int findDigits(Partners partners, int site, long[] free, long key) {
    int from = model.graph.start()[site];
    int to = model.graph.start()[site + 1];
    tabulate(partners.factors, from, to, ownOdds(site));
    double dither = (key >>> 11) * 0x1p-53;
    for (int slot = 0; slot < samples.size; slot++) {
      Arrays.fill(odds, 1);
      for (int link = from, table = 0; link < to; link += Byte.SIZE, table += 256) {
        for (int k = 0; k < Byte.SIZE; k++) {
          eight[k] =
              link + k < to
                  ? samples.words[model.graph.neighbours()[link + k] * samples.capacity + slot]
                  : 0;
        }
        transpose(eight);
        multiply(table);
      }
      dither += dither + GOLDEN < 1 ? GOLDEN : GOLDEN - 1;
      round(dither);
      transpose(eight);
      for (int digit = 0; digit < DIGITS; digit++) {
        rows[digit][slot] = eight[digit] & free[slot];
      }
    }
    for (int digit = 0; digit < DIGITS; digit++) {
      coefficients[digit] = (double) (1 << digit) / LEVELS;
    }
    return DIGITS;
  }

  private void tabulate(double[] factors, int from, int to, double ownOdds) {
    int size = 256 * ((to - from + Byte.SIZE - 1) / Byte.SIZE);
    tables = tables.length < size ? new double[size] : tables;
    for (int link = from, table = 0; link < to; link += Byte.SIZE, table += 256) {
      tables[table] = table == 0 ? ownOdds : 1;
      for (int k = 0; k < Math.min(Byte.SIZE, to - link); k++) {
        for (int pattern = table; pattern < table + (1 << k); pattern++) {
          tables[pattern + (1 << k)] = tables[pattern] * factors[link + k];
        }
      }
    }
  }

  private void multiply(int table) {
    for (int word = 0; word < Byte.SIZE; word++) {
      long patterns = eight[word];
      for (int part = 0; part < Byte.SIZE; part++) {
        odds[Byte.SIZE * word + part] *=
            tables[table + ((int) (patterns >>> (Byte.SIZE * part)) & 255)];
      }
    }
  }

  private void round(double dither) {
    for (int lane = 0; lane < BitPlanes.LANES; lane++) {
      // Adding so large a number leaves the nearest whole number in the low bits.
      odds[lane] = LEVELS - 0.5 + dither - LEVELS / (1 + odds[lane]) + 0x1.8p52;
    }
    for (int word = 0; word < Byte.SIZE; word++) {
      long levels = 0;
      for (int part = 0; part < Byte.SIZE; part++) {
        levels |=
            (Double.doubleToRawLongBits(odds[Byte.SIZE * word + part]) & 255) << (Byte.SIZE * part);
      }
      eight[word] = levels;
    }
  }

  /** Bit j of byte b of word i changes places with bit i of byte b of word j. */
  private static void transpose(long[] words) {
    for (int i = 0; i < 4; i++) {
      swap(words, i, i + 4, 4, 0x0f0f0f0f0f0f0f0fL);
    }
    for (int i = 0; i < 4; i++) {
      swap(words, i + (i & 2), i + (i & 2) + 2, 2, 0x3333333333333333L);
    }
    for (int i = 0; i < 4; i++) {
      swap(words, 2 * i, 2 * i + 1, 1, 0x5555555555555555L);
    }
  }

  private static void swap(long[] words, int first, int second, int shift, long mask) {
    long differing = (words[first] >>> shift ^ words[second]) & mask;
    words[second] ^= differing;
    words[first] ^= differing << shift;
  }

  private double ownOdds(int site) {
    return Math.exp(model.fields[2 * site + 1] - model.fields[2 * site]);
  }

  private int count(long[] row) {
    int count = 0;
    for (int slot = 0; slot < samples.size; slot++) {
      count += Long.bitCount(row[slot]);
    }
    return count;
  }

  private int countBoth(long[] row, int site) {
    long[] words = samples.words;
    int at = site * samples.capacity;
    int count = 0;
    for (int slot = 0; slot < samples.size; slot++) {
      count += Long.bitCount(row[slot] & words[at + slot]);
    }
    return count;
  }
}
