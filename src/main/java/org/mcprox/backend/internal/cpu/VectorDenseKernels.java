package org.mcprox.backend.internal.cpu;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.mcprox.backend.internal.DenseChains;

/** Sums couplings with a state in each 16-bit lane, and draws with a chain in each float lane. */
final class VectorDenseKernels extends DenseKernels {
  private static final VectorShape SHAPE =
      VectorShape.forBitSize(Math.min(512, VectorShape.preferredShape().vectorBitSize()));
  private static final VectorSpecies<Short> SHORTS = VectorSpecies.of(short.class, SHAPE);
  private static final VectorSpecies<Integer> INTS = VectorSpecies.of(int.class, SHAPE);
  private static final VectorSpecies<Float> FLOATS = VectorSpecies.of(float.class, SHAPE);
  private static final int TILE = SHORTS.length();
  private static final int WIDTH = INTS.length();

  /** Returns the supertype, so that callers link without the vector module. */
  static DenseKernels create() {
    return new VectorDenseKernels();
  }

  @Override
  boolean looksUp() {
    return TILE == DenseChains.MAX_STATES;
  }

  /** Within a tile the even states come first, as widening by shifts leaves them. */
  @Override
  int slot(int state) {
    return state / TILE * TILE + state % 2 * WIDTH + state % TILE / 2;
  }

  @Override
  void addRows(short[] table, long[] offsets, int from, int to, int states, int[] sums, int at) {
    for (int tile = 0; tile < states; tile += TILE) {
      addTile(table, offsets, from, to, tile, sums, at + tile);
    }
  }

  /** Rows are not padded: lanes past the last state sum the next row's, and are never read. */
  private static void addTile(
      short[] table, long[] offsets, int from, int to, int tile, int[] sums, int at) {
    ShortVector first = ShortVector.zero(SHORTS);
    ShortVector second = first;
    ShortVector third = first;
    ShortVector fourth = first;
    long shift = tile * 0x0001000100010001L;
    for (int neighbour = from; neighbour < to; neighbour++) {
      long rows = offsets[neighbour] + shift;
      first = first.add(ShortVector.fromArray(SHORTS, table, (char) rows));
      second = second.add(ShortVector.fromArray(SHORTS, table, (int) rows >>> 16));
      third = third.add(ShortVector.fromArray(SHORTS, table, (char) (rows >>> 32)));
      fourth = fourth.add(ShortVector.fromArray(SHORTS, table, (int) (rows >>> 48)));
    }
    // Written out four times, because a vector passed to a method that is not inlined is allocated.
    IntVector pairs = first.reinterpretAsInts();
    pairs
        .lanewise(VectorOperators.LSHL, 16)
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at))
        .intoArray(sums, at);
    pairs
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at + WIDTH))
        .intoArray(sums, at + WIDTH);
    pairs = second.reinterpretAsInts();
    at += SUMS;
    pairs
        .lanewise(VectorOperators.LSHL, 16)
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at))
        .intoArray(sums, at);
    pairs
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at + WIDTH))
        .intoArray(sums, at + WIDTH);
    pairs = third.reinterpretAsInts();
    at += SUMS;
    pairs
        .lanewise(VectorOperators.LSHL, 16)
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at))
        .intoArray(sums, at);
    pairs
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at + WIDTH))
        .intoArray(sums, at + WIDTH);
    pairs = fourth.reinterpretAsInts();
    at += SUMS;
    pairs
        .lanewise(VectorOperators.LSHL, 16)
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at))
        .intoArray(sums, at);
    pairs
        .lanewise(VectorOperators.ASHR, 16)
        .add(IntVector.fromArray(INTS, sums, at + WIDTH))
        .intoArray(sums, at + WIDTH);
  }

  @Override
  void draw(
      int[] sums, float unit, float[] fields, float[] uniforms, float[] scratch, float[] drawn) {
    for (int lane = 0; lane < LANES; lane += WIDTH) {
      logits(sums, unit, fields, scratch, lane);
    }
    for (int lane = 0; lane < LANES; lane += WIDTH) {
      cumulate(fields.length, scratch, lane);
    }
    for (int lane = 0; lane < LANES; lane += WIDTH) {
      invert(fields.length, scratch, uniforms, drawn, lane);
    }
  }

  /** Leaves the logits in the scratch rows, and their largest in the row after. */
  private static void logits(int[] sums, float unit, float[] fields, float[] scratch, int lane) {
    FloatVector most = FloatVector.broadcast(FLOATS, -Float.MAX_VALUE);
    for (int state = 0; state < fields.length; state++) {
      int at = state * LANES + lane;
      FloatVector sum =
          (FloatVector)
              IntVector.fromArray(INTS, sums, at).convertShape(VectorOperators.I2F, FLOATS, 0);
      FloatVector logit = sum.mul(unit).add(fields[state]);
      logit.intoArray(scratch, at);
      most = most.blend(logit, most.lt(logit));
    }
    most.intoArray(scratch, fields.length * LANES + lane);
  }

  private static void cumulate(int states, float[] scratch, int lane) {
    FloatVector most = FloatVector.fromArray(FLOATS, scratch, states * LANES + lane);
    FloatVector least = FloatVector.broadcast(FLOATS, LEAST_EXPONENT);
    FloatVector total = FloatVector.zero(FLOATS);
    for (int at = lane; at < states * LANES; at += LANES) {
      FloatVector exponent = FloatVector.fromArray(FLOATS, scratch, at).sub(most);
      FloatVector bounded = exponent.blend(least, exponent.lt(least));
      FloatVector rounded = bounded.add(ROUNDER);
      FloatVector x = bounded.sub(rounded.sub(ROUNDER));
      FloatVector power =
          x.mul(C5).add(C4).mul(x).add(C3).mul(x).add(C2).mul(x).add(C1).mul(x).add(1);
      IntVector whole = rounded.reinterpretAsInts().lanewise(VectorOperators.LSHL, 23);
      total = total.add(power.reinterpretAsInts().add(whole).reinterpretAsFloats());
      total.intoArray(scratch, at);
    }
  }

  private static void invert(
      int states, float[] scratch, float[] uniforms, float[] drawn, int lane) {
    int last = (states - 1) * LANES;
    FloatVector target =
        FloatVector.fromArray(FLOATS, scratch, last + lane)
            .mul(FloatVector.fromArray(FLOATS, uniforms, lane));
    FloatVector zero = FloatVector.zero(FLOATS);
    FloatVector one = FloatVector.broadcast(FLOATS, 1);
    FloatVector below = FloatVector.broadcast(FLOATS, ROUNDER);
    for (int at = lane; at < last; at += LANES) {
      below = below.add(zero.blend(one, FloatVector.fromArray(FLOATS, scratch, at).lt(target)));
    }
    below.intoArray(drawn, lane);
  }

  @Override
  float largest(float[] values, int from, int to) {
    IntVector most = IntVector.zero(INTS);
    int at = from;
    for (; at + WIDTH <= to; at += WIDTH) {
      most = most.max(FloatVector.fromArray(FLOATS, values, at).abs().reinterpretAsInts());
    }
    return Math.max(
        Float.intBitsToFloat(most.reduceLanes(VectorOperators.MAX)), super.largest(values, at, to));
  }
}
