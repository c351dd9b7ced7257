package org.mcprox.backend.internal.cpu;

/**
 * The random words of one block, for draws that cannot know how many they will need. They are made
 * in bulk, by a loop that the compiler turns into vector code.
 */
final class RandomWords {
  static final int SIZE = 512;

  private static final long[] COUNTERS = new long[SIZE];

  static {
    for (int at = 0; at < SIZE; at++) {
      COUNTERS[at] = at * LaneUniforms.GAMMA;
    }
  }

  final long[] words = new long[SIZE];

  private long counter;
  private int next = SIZE;

  /** Forgets the words that are left. */
  void clear() {
    next = SIZE;
  }

  /** Makes further words from this key. */
  void rekey(long key) {
    counter = key;
  }

  /** The position in {@link #words} of so many fresh words, which last until the next call. */
  int take(int count) {
    if (next + count > SIZE) {
      fill(words, SIZE, counter);
      counter += COUNTERS[SIZE - 1] + LaneUniforms.GAMMA;
      next = 0;
    }
    next += count;
    return next - count;
  }

  /** Writes the first so many words, at most {@link #SIZE}, that follow the counter. */
  static void fill(long[] words, int size, long counter) {
    for (int at = 0; at < size; at++) {
      words[at] = LaneUniforms.mix(counter + COUNTERS[at]);
    }
  }

  /** As {@link #fill}, but only in the marked lanes. */
  static void scramble(long[] words, long[] lanes, int size, long counter) {
    for (int at = 0; at < size; at++) {
      words[at] ^= lanes[at] & LaneUniforms.mix(counter + COUNTERS[at]);
    }
  }
}
