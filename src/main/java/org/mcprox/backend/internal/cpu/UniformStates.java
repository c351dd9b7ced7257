package org.mcprox.backend.internal.cpu;

/**
 * A supply of words whose lanes are uniform over the states, in bit planes.
 *
 * <p>They are made in bulk by rejection: lanes past the last state are scrambled again until none
 * is left. Each step is a loop so plain that the compiler turns it into vector code.
 */
final class UniformStates {
  private static final int MOST = RandomWords.SIZE;
  private static final int FEWEST = 16;

  /** Bulk rounds end when about so many lanes of a word are still to be drawn. */
  private static final double STRAGGLERS = 0.1;

  private final int states;

  /** The planes below this one have no say in whether a state exists. */
  private final int lowest;

  private final int rounds;
  private final long[][] planes = new long[FivePlanes.COUNT][MOST];
  private final int used;
  private final long[] holes = new long[MOST];
  private long counter;
  private int wanted;
  private int size;
  private int next;

  UniformStates(int states) {
    this.states = states;
    used = BitPlanes.count(states);
    lowest = Integer.numberOfTrailingZeros(states);
    int needed = 0;
    double missing = 1 - (double) states / (1 << used);
    for (double left = BitPlanes.LANES * missing; left > STRAGGLERS; left *= missing) {
      needed++;
    }
    rounds = needed;
  }

  /** Forgets the words that are left. */
  void clear() {
    next = size;
  }

  /** Makes further words from this key, about so many at a time. */
  void rekey(long key, int words) {
    counter = key;
    wanted = Math.max(FEWEST, Math.min(MOST, words));
  }

  void next(FivePlanes into) {
    if (next == size) {
      refill();
    }
    into.set(planes[0][next], planes[1][next], planes[2][next], planes[3][next], planes[4][next]);
    next++;
  }

  private void refill() {
    size = wanted;
    next = 0;
    for (int plane = 0; plane < used; plane++) {
      RandomWords.fill(planes[plane], size, advance(size));
    }
    if (lowest == used) {
      return;
    }
    for (int round = 0; round < rounds; round++) {
      findHoles();
      for (int plane = lowest; plane < used; plane++) {
        RandomWords.scramble(planes[plane], holes, size, advance(size));
      }
    }
    findHoles();
    for (int at = 0; at < size; at++) {
      if (holes[at] != 0) {
        finish(at);
      }
    }
  }

  private long advance(int words) {
    long first = counter;
    counter += words * LaneUniforms.GAMMA;
    return first;
  }

  /** Compares each lane with the number of states, from the lowest plane up. */
  private void findHoles() {
    System.arraycopy(planes[lowest], 0, holes, 0, size);
    for (int plane = lowest + 1; plane < used; plane++) {
      combine(holes, planes[plane], size, (states >>> plane & 1) - 1L);
    }
  }

  /** The union if {@code either} is all ones, and the intersection if it is zero. */
  private static void combine(long[] holes, long[] plane, int size, long either) {
    for (int at = 0; at < size; at++) {
      holes[at] = (holes[at] & plane[at]) | ((holes[at] | plane[at]) & either);
    }
  }

  private void finish(int at) {
    for (long left = holes[at]; left != 0; ) {
      long again = -1L;
      for (int plane = lowest; plane < used; plane++) {
        planes[plane][at] ^= left & LaneUniforms.mix(advance(1));
        again = (states >>> plane & 1) == 0 ? again | planes[plane][at] : again & planes[plane][at];
      }
      left = again;
    }
  }
}
