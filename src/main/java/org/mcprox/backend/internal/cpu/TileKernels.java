package org.mcprox.backend.internal.cpu;

/**
 * Bit counts for all 64 pairs between two tiles of eight sites. A tile is laid out as
 * [slot][plane][site], and the kernels add to {@code counts[8 * high site + low site]}.
 */
interface TileKernels {
  int SITES = 8;

  /** Slots come in multiples of this, padded with zeros. */
  int BOTH_STEP = 4;

  /** States are padded to so many planes with zeros. */
  int PLANES = 5;

  /** The most steps in a call: a byte can add up so many counts of its own bits. */
  int MOST_STEPS = 31;

  /** Counts the lanes in which both sites have their one plane set. */
  void countBoth(long[] words, int high, int low, int slots, long[] counts);

  /** Counts the lanes in which the sites differ in any plane; a step is one slot. */
  void countDiffering(long[] words, int high, int low, int slots, long[] counts);
}
