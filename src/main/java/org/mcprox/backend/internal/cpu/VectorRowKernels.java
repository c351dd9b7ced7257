package org.mcprox.backend.internal.cpu;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** The row kernels with one row in each lane. */
final class VectorRowKernels extends RowKernels {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
  private static final VectorSpecies<Double> DOUBLES = DoubleVector.SPECIES_PREFERRED;
  private static final int[] LANE_STEPS = new int[INTS.length()];

  static {
    for (int lane = 0; lane < LANE_STEPS.length; lane++) {
      LANE_STEPS[lane] = lane * WEYL;
    }
  }

  private static final RowKernels INSTANCE = new VectorRowKernels();

  static RowKernels instance() {
    return INSTANCE;
  }

  @Override
  int tryStrips(float[] z, int from, int to, long key, float[] draws, int[] places, int[] missed) {
    int end = from + FLOATS.loopBound(to - from);
    chooseStrips(z, from, end, key, draws, places);
    // Three gathers cost more than scalar loads from one cache line.
    float[] table = PolyaGammaStrips.TABLE;
    int misses = 0;
    for (int row = from; row < end; row++) {
      int at = places[row - from];
      float height = draws[row];
      float foot = table[at + 1];
      draws[row] = table[at] + (table[at + 2] - table[at]) * (height / foot);
      missed[misses] = row;
      misses += ~Float.floatToRawIntBits(height - foot) >>> 31;
    }
    return tryRest(z, from, end, to, key, draws, places, missed, misses);
  }

  private static void chooseStrips(
      float[] z, int from, int end, long key, float[] heights, int[] places) {
    for (int row = from; row < end; row += FLOATS.length()) {
      IntVector word = IntVector.fromArray(INTS, LANE_STEPS, 0).add(row * WEYL + (int) key);
      word = word.lanewise(VectorOperators.XOR, word.lanewise(VectorOperators.LSHR, 17)).mul(MIX_1);
      word = word.lanewise(VectorOperators.XOR, word.lanewise(VectorOperators.LSHR, 11));
      word = word.add((int) (key >>> 32)).mul(MIX_2);
      word = word.lanewise(VectorOperators.XOR, word.lanewise(VectorOperators.LSHR, 15)).mul(MIX_3);
      word = word.lanewise(VectorOperators.XOR, word.lanewise(VectorOperators.LSHR, 14));
      IntVector strip =
          word.lanewise(VectorOperators.LSHR, 32 - PolyaGammaStrips.STRIP_BITS)
              .lanewise(VectorOperators.LSHL, 1);
      FloatVector.fromArray(FLOATS, z, row)
          .reinterpretAsInts()
          .and(Integer.MAX_VALUE)
          .min(TABLE_END_BITS)
          .reinterpretAsFloats()
          .mul(PolyaGammaStrips.CELLS_PER_UNIT)
          .add(ROUNDER)
          .reinterpretAsInts()
          .sub(ROUNDER_BITS)
          .lanewise(VectorOperators.LSHL, PolyaGammaStrips.STRIP_BITS + 1)
          .or(strip)
          .intoArray(places, row - from);
      word.and(FRACTION).or(ONE_BITS).reinterpretAsFloats().sub(1).intoArray(heights, row);
    }
  }

  @Override
  void residuals(
      float[] predictor,
      float[] centred,
      float[] trials,
      int from,
      int to,
      float[] residuals,
      float[] residualSums,
      float[] varianceSums) {
    int end = from + FLOATS.loopBound(to - from);
    // Two loops, because in one C2 runs out of its inlining budget and boxes the vectors.
    odds(predictor, from, end, residuals);
    for (int row = from; row < end; row += FLOATS.length()) {
      FloatVector odds = FloatVector.fromArray(FLOATS, residuals, row);
      FloatVector count = FloatVector.fromArray(FLOATS, trials, row);
      FloatVector likelier = FloatVector.broadcast(FLOATS, 1f).div(odds.add(1));
      FloatVector rarer = count.mul(odds.mul(likelier));
      FloatVector sign =
          FloatVector.fromArray(FLOATS, predictor, row)
              .reinterpretAsInts()
              .and(Integer.MIN_VALUE)
              .or(ONE_BITS)
              .reinterpretAsFloats();
      FloatVector residual =
          FloatVector.fromArray(FLOATS, centred, row)
              .sub(sign.mul(count).mul(0.5f))
              .add(sign.mul(rarer));
      residual.intoArray(residuals, row);
      FloatVector.fromArray(FLOATS, residualSums, row).add(residual).intoArray(residualSums, row);
      FloatVector.fromArray(FLOATS, varianceSums, row)
          .add(rarer.mul(likelier))
          .intoArray(varianceSums, row);
    }
    super.residuals(predictor, centred, trials, end, to, residuals, residualSums, varianceSums);
  }

  private static void odds(float[] predictor, int from, int end, float[] odds) {
    for (int row = from; row < end; row += FLOATS.length()) {
      FloatVector size =
          FloatVector.fromArray(FLOATS, predictor, row)
              .reinterpretAsInts()
              .and(Integer.MAX_VALUE)
              .min(SATURATION_BITS)
              .reinterpretAsFloats();
      FloatVector rounded = size.mul(LOG2_E).add(ROUNDER);
      FloatVector halvings = rounded.sub(ROUNDER);
      FloatVector r = halvings.mul(LN2_HIGH).sub(size).add(halvings.mul(LN2_LOW));
      FloatVector series = r.mul(1f / 720).add(1f / 120).mul(r).add(1f / 24).mul(r).add(1f / 6);
      series
          .mul(r)
          .add(0.5f)
          .mul(r)
          .add(1)
          .mul(r)
          .add(1)
          .reinterpretAsInts()
          .sub(rounded.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23))
          .reinterpretAsFloats()
          .intoArray(odds, row);
    }
  }

  @Override
  void dots(double[] first, double[] second, double[][] vectors, int from, int to, double[] out) {
    int lanes = DOUBLES.length();
    int end = from + DOUBLES.loopBound(to - from);
    super.dots(first, second, vectors, end, to, out);
    laneDots(first, second, vectors, from, end, out);
    for (int lane = 0; lane < lanes; lane++) {
      for (int product = 0; product < 8; product++) {
        out[product] += out[8 + product * lanes + lane];
      }
    }
  }

  /** Leaves each product's lanes after the first eight entries of {@code out}. */
  private static void laneDots(
      double[] first, double[] second, double[][] vectors, int from, int end, double[] out) {
    double[] v0 = vectors[0];
    double[] v1 = vectors[1];
    double[] v2 = vectors[2];
    double[] v3 = vectors[3];
    DoubleVector a0 = DoubleVector.zero(DOUBLES);
    DoubleVector a1 = a0;
    DoubleVector a2 = a0;
    DoubleVector a3 = a0;
    DoubleVector b0 = a0;
    DoubleVector b1 = a0;
    DoubleVector b2 = a0;
    DoubleVector b3 = a0;
    int lanes = DOUBLES.length();
    for (int row = from; row < end; row += lanes) {
      DoubleVector a = DoubleVector.fromArray(DOUBLES, first, row);
      DoubleVector b = DoubleVector.fromArray(DOUBLES, second, row);
      DoubleVector v = DoubleVector.fromArray(DOUBLES, v0, row);
      a0 = a.mul(v).add(a0);
      b0 = b.mul(v).add(b0);
      v = DoubleVector.fromArray(DOUBLES, v1, row);
      a1 = a.mul(v).add(a1);
      b1 = b.mul(v).add(b1);
      v = DoubleVector.fromArray(DOUBLES, v2, row);
      a2 = a.mul(v).add(a2);
      b2 = b.mul(v).add(b2);
      v = DoubleVector.fromArray(DOUBLES, v3, row);
      a3 = a.mul(v).add(a3);
      b3 = b.mul(v).add(b3);
    }
    a0.intoArray(out, 8);
    a1.intoArray(out, 8 + lanes);
    a2.intoArray(out, 8 + 2 * lanes);
    a3.intoArray(out, 8 + 3 * lanes);
    b0.intoArray(out, 8 + 4 * lanes);
    b1.intoArray(out, 8 + 5 * lanes);
    b2.intoArray(out, 8 + 6 * lanes);
    b3.intoArray(out, 8 + 7 * lanes);
  }
}
