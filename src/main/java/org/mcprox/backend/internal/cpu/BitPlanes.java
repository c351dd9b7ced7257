package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.NetworkChains;

/**
 * The layout of a block of 64 chains: word {@code site * planes + b} holds bit b of that site's
 * state, with one chain, or lane, in each bit.
 */
final class BitPlanes {
  static final int LANES = NetworkChains.BLOCK;

  private BitPlanes() {}

  /** The number of planes that so many states need. */
  static int count(int states) {
    return Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(states - 1));
  }

  static int state(long[] block, int at, int planes, int lane) {
    int state = 0;
    for (int plane = 0; plane < planes; plane++) {
      state |= (int) (block[at + plane] >>> lane & 1) << plane;
    }
    return state;
  }

  static void setState(long[] block, int at, int planes, int lane, int state) {
    for (int plane = 0; plane < planes; plane++) {
      block[at + plane] = block[at + plane] & ~(1L << lane) | (long) (state >>> plane & 1) << lane;
    }
  }

  /** The lanes in which two sites have the same state. */
  static long agreeing(long[] block, int first, int second, int planes) {
    long differing = 0;
    for (int plane = 0; plane < planes; plane++) {
      differing |= block[first + plane] ^ block[second + plane];
    }
    return ~differing;
  }

  /** Sets {@code masks[s]} to the lanes in state s, for every s below 2 to the {@code planes}. */
  static void split(long[] block, int at, int planes, long[] masks) {
    masks[0] = -1L;
    for (int plane = 0; plane < planes; plane++) {
      long bits = block[at + plane];
      for (int state = 0; state < 1 << plane; state++) {
        masks[state + (1 << plane)] = masks[state] & bits;
        masks[state] &= ~bits;
      }
    }
  }

  /** Writes a site's 64 states as bytes. */
  static void unpack(long[] block, int at, int planes, byte[] states, int to) {
    for (int lane = 0; lane < LANES; lane++) {
      states[to + lane] = (byte) state(block, at, planes, lane);
    }
  }

  /** Reads a site's 64 states from bytes. */
  static void pack(byte[] states, int from, long[] block, int at, int planes) {
    for (int plane = 0; plane < planes; plane++) {
      long bits = 0;
      for (int lane = 0; lane < LANES; lane++) {
        bits |= (long) (states[from + lane] >>> plane & 1) << lane;
      }
      block[at + plane] = bits;
    }
  }
}
