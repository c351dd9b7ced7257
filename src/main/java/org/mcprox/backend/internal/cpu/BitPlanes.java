package org.mcprox.backend.internal.cpu;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.mcprox.backend.internal.NetworkChains;

/**
 * The layout of a block of 64 chains: word {@code site * planes + b} holds bit b of that site's
 * state, with one chain, or lane, in each bit.
 */
final class BitPlanes {
  static final int LANES = NetworkChains.BLOCK;

  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x0101010101010101L;

  /** Multiplying by this brings the low bits of eight bytes together in the top byte. */
  private static final long GATHER = 0x0102040810204080L;

  /** Each bit of the index as a byte. */
  private static final long[] SPREAD = new long[256];

  static {
    for (int bits = 1; bits < SPREAD.length; bits++) {
      SPREAD[bits] = SPREAD[bits >> 1] << 8 | (bits & 1);
    }
  }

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
      block[at + plane] =
          (block[at + plane] & ~(1L << lane)) | (long) (state >>> plane & 1) << lane;
    }
  }

  /** Sets {@code masks[to + s * stride]} to the lanes in state s, for every state. */
  static void split(long[] block, int at, int states, long[] masks, int to, int stride) {
    masks[to] = -1L;
    for (int plane = 0; 1 << plane < states; plane++) {
      long bits = block[at + plane];
      for (int state = 0; state < Math.min(1 << plane, states - (1 << plane)); state++) {
        long lanes = masks[to + state * stride];
        masks[to + (state + (1 << plane)) * stride] = lanes & bits;
        masks[to + state * stride] = lanes & ~bits;
      }
    }
  }

  /** The states of eight lanes as bytes, from planes that lie {@code stride} apart. */
  static long eightStates(long[] words, int at, int stride, int planes, int firstLane) {
    long bytes = 0;
    for (int plane = 0; plane < planes; plane++) {
      bytes |= SPREAD[(int) (words[at + plane * stride] >>> firstLane) & 255] << plane;
    }
    return bytes;
  }

  /** Writes a site's 64 states as bytes, from planes that lie {@code stride} apart. */
  static void unpack(long[] block, int at, int stride, int planes, byte[] states, int to) {
    for (int lane = 0; lane < LANES; lane += 8) {
      EIGHT_BYTES.set(states, to + lane, eightStates(block, at, stride, planes, lane));
    }
  }

  /** Reads a site's 64 states from bytes. */
  static void pack(byte[] states, int from, long[] block, int at, int planes) {
    for (int plane = 0; plane < planes; plane++) {
      long bits = 0;
      for (int lane = 0; lane < LANES; lane += 8) {
        long bytes = (long) EIGHT_BYTES.get(states, from + lane);
        bits |= ((bytes >>> plane & LOW_BITS) * GATHER) >>> 56 << lane;
      }
      block[at + plane] = bits;
    }
  }
}
