package org.mcprox.network.internal.metric;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;

/** Configurations of a network, as a row of bits for each site and state. */
public final class Snapshots {
  final int words;

  private final int states;
  private final long[][] masks;
  private int filled;

  /** With room for so many, a multiple of 64. */
  public Snapshots(int sites, int states, int samples) {
    this.states = states;
    words = samples / Long.SIZE;
    masks = new long[sites * states][words];
  }

  public int samples() {
    return words * Long.SIZE;
  }

  public int room() {
    return (words - filled) * Long.SIZE;
  }

  public boolean isFull() {
    return filled == words;
  }

  /** For each state, the samples in which the site has it. */
  long[][] masks(int site) {
    return Arrays.copyOfRange(masks, site * states, (site + 1) * states);
  }

  /** As [site][sample]. */
  byte[][] states() {
    byte[][] all = new byte[masks.length / states][samples()];
    for (int row = 0; row < masks.length; row++) {
      for (int word = 0; word < words; word++) {
        for (long left = masks[row][word]; left != 0; left &= left - 1) {
          all[row / states][word * Long.SIZE + Long.numberOfTrailingZeros(left)] =
              (byte) (row % states);
        }
      }
    }
    return all;
  }

  /** The first so many, or all if there are no more. */
  Snapshots first(int samples) {
    if (samples >= samples()) {
      return this;
    }
    Snapshots first = new Snapshots(masks.length / states, states, samples);
    Arrays.setAll(first.masks, at -> Arrays.copyOf(masks[at], first.words));
    first.filled = first.words;
    return first;
  }

  /** Adds as many of these as there is room for. They are [site][chain]. */
  public void add(byte[] present) {
    int sites = masks.length / states;
    int chains = present.length / sites;
    int added = Math.min(words - filled, chains / Long.SIZE);
    for (int site = 0; site < sites; site++) {
      for (int word = 0; word < added; word++) {
        int at = site * chains + word * Long.SIZE;
        if (states == 2) {
          long ones = 0;
          for (int bit = 0; bit < Long.SIZE; bit++) {
            ones |= (long) present[at + bit] << bit;
          }
          masks[2 * site][filled + word] = ~ones;
          masks[2 * site + 1][filled + word] = ones;
        } else {
          for (int bit = 0; bit < Long.SIZE; bit++) {
            masks[site * states + (present[at + bit] & 0xff)][filled + word] |= 1L << bit;
          }
        }
      }
    }
    filled += added;
  }

  byte[] toBytes() {
    ByteBuffer bytes = ByteBuffer.allocate(masks.length * words * Long.BYTES);
    LongBuffer longs = bytes.asLongBuffer();
    for (long[] mask : masks) {
      longs.put(mask);
    }
    return bytes.array();
  }

  static Snapshots fromBytes(int sites, int states, byte[] bytes) {
    Snapshots snapshots = new Snapshots(sites, states, bytes.length / (sites * states) * Byte.SIZE);
    LongBuffer longs = ByteBuffer.wrap(bytes).asLongBuffer();
    for (long[] mask : snapshots.masks) {
      longs.get(mask);
    }
    return snapshots;
  }

  /** The next count that whole batches of chains fill. */
  public static int roundUp(double samples) {
    return (int) Math.ceil(samples / 1024) * 1024;
  }
}
