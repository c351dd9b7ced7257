package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.Interaction;

/**
 * Snapshots of blocks, each in a slot, and their statistics. A plane of a site runs through all
 * slots in a row, so that one pass counts many words. Lanes of weight zero are stored as state 0.
 */
final class BlockSamples {
  /** The most that four planes of a counter hold. */
  private static final int LONGEST_RUN = 15;

  final int capacity;

  /** [site][plane][slot]. */
  final long[] words;

  /** The number of slots in use. */
  int size;

  /** The number of lanes that count, in all slots. */
  long liveLanes;

  private final NetworkModel model;
  private final ChainWeights weights;
  final int[] blockOf;
  final long[] live;

  BlockSamples(NetworkModel model, ChainWeights weights, int capacity) {
    this.model = model;
    this.weights = weights;
    this.capacity = capacity;
    words = new long[Math.multiplyExact(model.sites * model.planes, capacity)];
    blockOf = new int[capacity];
    live = new long[capacity];
  }

  void clear() {
    size = 0;
    liveLanes = 0;
  }

  /** Takes the next slot for a snapshot of this block. */
  int open(int block) {
    blockOf[size] = block;
    live[size] = weights.live[block];
    liveLanes += Long.bitCount(live[size]);
    return size++;
  }

  /** Copies some sites of a snapshot that begins at {@code at}. */
  void fill(int slot, long[] snapshot, int at, int fromSite, int toSite) {
    long lanes = live[slot];
    for (int row = fromSite * model.planes, end = toSite * model.planes; row < end; row++) {
      words[row * capacity + slot] = snapshot[at + row] & lanes;
    }
  }

  /** The weighted sum of B(x_low, x_high); {@code marks} is scratch space, a word a slot. */
  double pairSum(int low, int high, long[] marks) {
    int first = low * model.planes * capacity;
    int second = high * model.planes * capacity;
    Interaction.Kind kind = model.interaction.kind();
    if (kind == Interaction.Kind.TABLE) {
      return tableSum(first, second);
    }
    if (kind == Interaction.Kind.POTTS) {
      markAgreeing(first, second, marks);
    } else if (weights.equal) {
      return weights.common * countBoth(first, second);
    } else {
      for (int slot = 0; slot < size; slot++) {
        marks[slot] = words[first + slot] & words[second + slot];
      }
    }
    return weigh(marks);
  }

  /** Adds the weight in each state of a site to the sums from {@code at} on. */
  void addStates(int site, long[] marks, double[] sums, int at) {
    int row = site * model.planes * capacity;
    if (weights.equal && model.states == 2) {
      int ones = countBoth(row, row);
      sums[at] += weights.common * (liveLanes - ones);
      sums[at + 1] += weights.common * ones;
      return;
    }
    if (!weights.equal || model.planes == 1) {
      for (int state = 0; state < model.states; state++) {
        markState(row, state, 0, marks);
        sums[at + state] += weigh(marks);
      }
      return;
    }
    for (int state = 0; state < model.states; state += 4) {
      markState(row, state, 2, marks);
      addFourStates(row, marks, sums, at + state, model.states - state);
    }
  }

  private int countBoth(int first, int second) {
    int count = 0;
    for (int slot = 0; slot < size; slot++) {
      count += Long.bitCount(words[first + slot] & words[second + slot]);
    }
    return count;
  }

  private void markAgreeing(int first, int second, long[] marks) {
    System.arraycopy(live, 0, marks, 0, size);
    for (int row = 0; row < model.planes * capacity; row += capacity) {
      for (int slot = 0; slot < size; slot++) {
        marks[slot] &= ~(words[first + row + slot] ^ words[second + row + slot]);
      }
    }
  }

  /** Marks the live lanes that match a state in the planes from {@code fromPlane} on. */
  private void markState(int row, int state, int fromPlane, long[] marks) {
    System.arraycopy(live, 0, marks, 0, size);
    for (int plane = fromPlane; plane < model.planes; plane++) {
      long flip = (state >>> plane & 1) - 1L;
      int at = row + plane * capacity;
      for (int slot = 0; slot < size; slot++) {
        marks[slot] &= words[at + slot] ^ flip;
      }
    }
  }

  /** Splits the marked lanes by their two lowest planes. */
  private void addFourStates(int row, long[] marks, double[] sums, int at, int statesLeft) {
    int all = 0;
    int odd = 0;
    int upper = 0;
    int both = 0;
    for (int slot = 0; slot < size; slot++) {
      long units = marks[slot] & words[row + slot];
      long twos = marks[slot] & words[row + capacity + slot];
      all += Long.bitCount(marks[slot]);
      odd += Long.bitCount(units);
      upper += Long.bitCount(twos);
      both += Long.bitCount(units & twos);
    }
    sums[at] += weights.common * (all - odd - upper + both);
    if (statesLeft > 1) {
      sums[at + 1] += weights.common * (odd - both);
    }
    if (statesLeft > 2) {
      sums[at + 2] += weights.common * (upper - both);
    }
    if (statesLeft > 3) {
      sums[at + 3] += weights.common * both;
    }
  }

  private int count(long[] marks) {
    int count = 0;
    for (int slot = 0; slot < size; slot++) {
      count += Long.bitCount(marks[slot]);
    }
    return count;
  }

  /** Unequal weights are dear, so a run of one block is first counted lane by lane, in planes. */
  private double weigh(long[] marks) {
    if (weights.equal) {
      return weights.common * count(marks);
    }
    double sum = 0;
    int slot = 0;
    while (slot < size) {
      int block = blockOf[slot];
      int first = slot;
      long ones = marks[slot++];
      long twos = 0;
      long fours = 0;
      long eights = 0;
      for (int end = Math.min(size, first + LONGEST_RUN);
          slot < end && blockOf[slot] == block;
          slot++) {
        long carry = ones & marks[slot];
        eights |= fours & twos & carry;
        fours ^= twos & carry;
        twos ^= carry;
        ones ^= marks[slot];
      }
      sum += weights.of(block, ones);
      if (slot - first > 1) {
        sum += 2 * weights.of(block, twos);
      }
      if (slot - first > 3) {
        sum += 4 * weights.of(block, fours) + 8 * weights.of(block, eights);
      }
    }
    return sum;
  }

  private double tableSum(int first, int second) {
    double[] table = model.interaction.table();
    double sum = 0;
    for (int slot = 0; slot < size; slot++) {
      for (int lane = 0; lane < BitPlanes.LANES; lane += 8) {
        long lows = BitPlanes.eightStates(words, first + slot, capacity, model.planes, lane);
        long highs = BitPlanes.eightStates(words, second + slot, capacity, model.planes, lane);
        double eight = 0;
        for (int next = 0; next < 8; next++, lows >>>= 8, highs >>>= 8) {
          eight +=
              weights.ofChain(blockOf[slot], lane + next)
                  * table[((int) lows & 255) * model.states + ((int) highs & 255)];
        }
        sum += eight;
      }
    }
    return sum;
  }
}
