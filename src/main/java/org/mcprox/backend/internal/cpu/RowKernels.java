package org.mcprox.backend.internal.cpu;

/**
 * The work on each row of a mixed model, in scalar code. The vector twin gives the very same bits,
 * so either may take any call.
 */
class RowKernels {
  static final RowKernels SCALAR = new RowKernels();

  static final int WEYL = 0x9e3779b9;
  static final int MIX_1 = 0xed5ad4bb;
  static final int MIX_2 = 0xac4c1b51;
  static final int MIX_3 = 0x31848bab;
  static final int ONE_BITS = 0x3f800000;
  static final int FRACTION = 0x7fffff;

  /** Adding this leaves the nearest integer in the low bits of a float. */
  static final float ROUNDER = 0x1.8p23f;

  static final int ROUNDER_BITS = Float.floatToRawIntBits(ROUNDER);
  static final int TABLE_END_BITS =
      Float.floatToRawIntBits(PolyaGammaStrips.CELLS / PolyaGammaStrips.CELLS_PER_UNIT);

  /** Beyond this the exponential would leave the normal floats. */
  static final int SATURATION_BITS = Float.floatToRawIntBits(60);

  static final float LOG2_E = 1.442695f;
  static final float LN2_HIGH = 0.69140625f;
  static final float LN2_LOW = (float) (0.6931471805599453 - LN2_HIGH);

  /**
   * Tries each of the rows {@code from} up to {@code to} on the foot of a strip.
   *
   * @param places takes the strip's place in the table for each row, counted from {@code from}
   * @param missed takes the rows that still need {@link PolyaGammaStrips#finish}
   * @return how many of those there are
   */
  int tryStrips(float[] z, int from, int to, long key, float[] draws, int[] places, int[] missed) {
    return tryRest(z, from, from, to, key, draws, places, missed, 0);
  }

  static int tryRest(
      float[] z,
      int origin,
      int from,
      int to,
      long key,
      float[] draws,
      int[] places,
      int[] missed,
      int missedSoFar) {
    float[] table = PolyaGammaStrips.TABLE;
    int misses = missedSoFar;
    for (int row = from; row < to; row++) {
      int word = row * WEYL + (int) key;
      word = (word ^ word >>> 17) * MIX_1;
      word = ((word ^ word >>> 11) + (int) (key >>> 32)) * MIX_2;
      word = (word ^ word >>> 15) * MIX_3;
      word ^= word >>> 14;
      int size = Math.min(Float.floatToRawIntBits(z[row]) & Integer.MAX_VALUE, TABLE_END_BITS);
      float cell = Float.intBitsToFloat(size) * PolyaGammaStrips.CELLS_PER_UNIT + ROUNDER;
      int at =
          (Float.floatToRawIntBits(cell) - ROUNDER_BITS) << (PolyaGammaStrips.STRIP_BITS + 1)
              | word >>> (32 - PolyaGammaStrips.STRIP_BITS) << 1;
      float height = Float.intBitsToFloat((word & FRACTION) | ONE_BITS) - 1;
      float foot = table[at + 1];
      draws[row] = table[at] + (table[at + 2] - table[at]) * (height / foot);
      places[row - origin] = at;
      missed[misses] = row;
      misses += ~Float.floatToRawIntBits(height - foot) >>> 31;
    }
    return misses;
  }

  /**
   * Sets the residuals of the rows {@code from} up to {@code to}, and adds them and the variances
   * to their sums.
   *
   * @param centred successes less half the trials
   */
  void residuals(
      float[] predictor,
      float[] centred,
      float[] trials,
      int from,
      int to,
      float[] residuals,
      float[] residualSums,
      float[] varianceSums) {
    for (int row = from; row < to; row++) {
      int bits = Float.floatToRawIntBits(predictor[row]);
      float size = Float.intBitsToFloat(Math.min(bits & Integer.MAX_VALUE, SATURATION_BITS));
      float rounded = size * LOG2_E + ROUNDER;
      float halvings = rounded - ROUNDER;
      float r = halvings * LN2_HIGH - size + halvings * LN2_LOW;
      float series = ((r * (1f / 720) + 1f / 120) * r + 1f / 24) * r + 1f / 6;
      series = ((series * r + 0.5f) * r + 1) * r + 1;
      float odds =
          Float.intBitsToFloat(
              Float.floatToRawIntBits(series) - (Float.floatToRawIntBits(rounded) << 23));
      float likelier = 1 / (odds + 1);
      float rarer = trials[row] * (odds * likelier);
      float sign = Float.intBitsToFloat((bits & Integer.MIN_VALUE) | ONE_BITS);
      // In this order a tiny residual keeps its relative accuracy.
      float residual = centred[row] - sign * trials[row] * 0.5f + sign * rarer;
      residuals[row] = residual;
      residualSums[row] += residual;
      varianceSums[row] += rarer * likelier;
    }
  }

  /**
   * Sets {@code out[4 * c + v]} to the product of column c, of two, with vector v, of four, over
   * the rows {@code from} up to {@code to}. Here alone the twins differ, in their order of summing.
   */
  void dots(double[] first, double[] second, double[][] vectors, int from, int to, double[] out) {
    double[] v0 = vectors[0];
    double[] v1 = vectors[1];
    double[] v2 = vectors[2];
    double[] v3 = vectors[3];
    double a0 = 0;
    double a1 = 0;
    double a2 = 0;
    double a3 = 0;
    double b0 = 0;
    double b1 = 0;
    double b2 = 0;
    double b3 = 0;
    for (int row = from; row < to; row++) {
      double a = first[row];
      double b = second[row];
      a0 += a * v0[row];
      a1 += a * v1[row];
      a2 += a * v2[row];
      a3 += a * v3[row];
      b0 += b * v0[row];
      b1 += b * v1[row];
      b2 += b * v2[row];
      b3 += b * v3[row];
    }
    out[0] = a0;
    out[1] = a1;
    out[2] = a2;
    out[3] = a3;
    out[4] = b0;
    out[5] = b1;
    out[6] = b2;
    out[7] = b3;
  }
}
