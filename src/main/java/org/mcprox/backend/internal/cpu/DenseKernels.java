package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.DenseChains;

/**
 * The inner loops of a full Potts sweep, in scalar form. {@link VectorDenseKernels} overrides them
 * and gives the same bits: sums are of integers, and floats see the same operations in one order.
 */
class DenseKernels {
  /** The sums of one chain take this many ints, whatever the number of states. */
  static final int SUMS = DenseChains.MAX_STATES;

  /** The chains that are drawn together, and the row length of their logits. */
  static final int LANES = DenseChains.BLOCK;

  /** Adding this rounds a small float to an integer, and leaves that in the low bits. */
  static final float ROUNDER = 0x1.8p23f;

  /** A state this many bits less likely than the best is as good as impossible. */
  static final float LEAST_EXPONENT = -60;

  // 2^x on [-1/2, 1/2] by its Taylor series, to a relative error of 3e-6.
  static final float C1 = 0.6931472f;
  static final float C2 = 0.2402265f;
  static final float C3 = 0.05550411f;
  static final float C4 = 0.00961813f;
  static final float C5 = 0.00133336f;

  static DenseKernels of(boolean vectorized) {
    return vectorized ? VectorDenseKernels.create() : new DenseKernels();
  }

  /** Whether a table's rows run over the neighbour's states, and not over the site's own. */
  boolean looksUp() {
    return false;
  }

  CouplingSums sums(DenseChains.Shape shape) {
    return looksUp() ? LookupSums.create(shape) : new RowSums(shape, this);
  }

  /** Where among a chain's sums {@link #addRows} keeps this state's. */
  int slot(int state) {
    return state;
  }

  /**
   * Adds to the sums of four chains, from {@code at} on, the rows of the table that they select.
   *
   * @param offsets from {@code from} to {@code to}, a word for each neighbour: four rows' offsets
   */
  void addRows(short[] table, long[] offsets, int from, int to, int states, int[] sums, int at) {
    for (int chain = 0; chain < 4; chain++) {
      int base = at + chain * SUMS;
      for (int neighbour = from; neighbour < to; neighbour++) {
        int row = (char) (offsets[neighbour] >>> (16 * chain));
        for (int state = 0; state < states; state++) {
          sums[base + state] += table[row + state];
        }
      }
    }
  }

  /**
   * Draws a state for each lane, with probability proportional to 2^(field + unit * sum).
   *
   * @param sums [state][lane]
   * @param scratch a row longer than the sums
   * @param drawn receives each state plus {@link #ROUNDER}, and so in its low bits
   */
  void draw(
      int[] sums, float unit, float[] fields, float[] uniforms, float[] scratch, float[] drawn) {
    int states = fields.length;
    for (int lane = 0; lane < LANES; lane++) {
      float most = -Float.MAX_VALUE;
      for (int state = 0; state < states; state++) {
        float logit = sums[state * LANES + lane] * unit + fields[state];
        scratch[state] = logit;
        most = logit > most ? logit : most;
      }
      float total = 0;
      for (int state = 0; state < states; state++) {
        total += exp2(scratch[state] - most);
        scratch[state] = total;
      }
      float target = total * uniforms[lane];
      int below = 0;
      for (int state = 0; state < states - 1; state++) {
        below += scratch[state] < target ? 1 : 0;
      }
      drawn[lane] = ROUNDER + below;
    }
  }

  /** The largest absolute value in a range. */
  float largest(float[] values, int from, int to) {
    int most = 0;
    for (int at = from; at < to; at++) {
      most = Math.max(most, Float.floatToRawIntBits(values[at]) & Integer.MAX_VALUE);
    }
    return Float.intBitsToFloat(most);
  }

  private static float exp2(float exponent) {
    float bounded = exponent < LEAST_EXPONENT ? LEAST_EXPONENT : exponent;
    float rounded = bounded + ROUNDER;
    float x = bounded - (rounded - ROUNDER);
    float power = ((((x * C5 + C4) * x + C3) * x + C2) * x + C1) * x + 1;
    return Float.intBitsToFloat(
        Float.floatToRawIntBits(power) + (Float.floatToRawIntBits(rounded) << 23));
  }
}
