package org.mcprox.backend.internal.cpu;

/**
 * For a run of chains, the couplings of each state of one site to the states of all the others.
 * They are sums of integers, so every way of making them gives the same.
 */
interface CouplingSums {
  /** Notes a site's states in the run's chains, which lie in the array from {@code from} on. */
  void select(int site, byte[] states, int from, int chains);

  /** Adds a chunk of a site's table. The first chunk starts the sums afresh. */
  void add(short[] table, int chunk, int chains);

  /** The sums of the block that starts at this chain, as [state][lane], until the next call. */
  int[] block(int chain);
}
