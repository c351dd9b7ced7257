package org.mcprox.backend.internal.cpu;

/**
 * Bit counts for all 64 pairs between two tiles of eight sites. A tile is laid out as
 * [slot][plane][site], and the kernels add to {@code counts[8 * high site + low site]}. The next 64
 * counts are scratch space.
 */
interface TileKernels {
  int SITES = 8;
  int PAIRS = SITES * SITES;

  /** Slots come in multiples of this, padded with zeros. */
  int STEP = 4;

  /** States are padded to so many planes with zeros. */
  int PLANES = 5;

  /** The most slots in a call of {@link #countBoth}, which keeps its sums within bytes. */
  int MOST_BOTH = 124;

  /** The same for {@link #countDiffering}. */
  int MOST_DIFFERING = 28;

  /** Counts the lanes in which both sites have their one plane set. */
  void countBoth(long[] words, int high, int low, int slots, long[] counts);

  /** Counts the lanes in which the sites differ in any plane. */
  void countDiffering(long[] words, int high, int low, int slots, long[] counts);
}
