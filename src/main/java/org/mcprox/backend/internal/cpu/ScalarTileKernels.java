package org.mcprox.backend.internal.cpu;

/** The tile kernels by the processor's own bit count. */
final class ScalarTileKernels implements TileKernels {
  @Override
  public void countBoth(long[] words, int high, int low, int slots, long[] counts) {
    for (int pair = 0; pair < PAIRS; pair += 4) {
      int one = high + pair / SITES;
      int others = low + pair % SITES;
      int first = 0;
      int second = 0;
      int third = 0;
      int fourth = 0;
      for (int at = 0; at < slots * SITES; at += SITES) {
        long bits = words[one + at];
        first += Long.bitCount(bits & words[others + at]);
        second += Long.bitCount(bits & words[others + at + 1]);
        third += Long.bitCount(bits & words[others + at + 2]);
        fourth += Long.bitCount(bits & words[others + at + 3]);
      }
      counts[pair] += first;
      counts[pair + 1] += second;
      counts[pair + 2] += third;
      counts[pair + 3] += fourth;
    }
  }

  @Override
  public void countDiffering(long[] words, int high, int low, int slots, long[] counts) {
    for (int at = 0; at < slots * PLANES * SITES; at += PLANES * SITES) {
      for (int site = 0; site < SITES; site++) {
        addDiffering(words, high + at + site, low + at, counts, site * SITES);
      }
    }
  }

  private static void addDiffering(long[] words, int one, int others, long[] counts, int at) {
    long bit0 = words[one];
    long bit1 = words[one + SITES];
    long bit2 = words[one + 2 * SITES];
    long bit3 = words[one + 3 * SITES];
    long bit4 = words[one + 4 * SITES];
    for (int site = 0; site < SITES; site++) {
      int other = others + site;
      counts[at + site] +=
          Long.bitCount(
              (bit0 ^ words[other])
                  | (bit1 ^ words[other + SITES])
                  | (bit2 ^ words[other + 2 * SITES])
                  | (bit3 ^ words[other + 3 * SITES])
                  | (bit4 ^ words[other + 4 * SITES]));
    }
  }
}
