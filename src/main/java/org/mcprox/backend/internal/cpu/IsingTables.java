package org.mcprox.backend.internal.cpu;

import java.util.Arrays;

/** Ising updates by a table of summed weights for each pattern of eight neighbours. */
final class IsingTables {
  private static final double UNIT = 1 << 16;
  private static final int[] LOGITS = new int[4097];

  static {
    for (int i = 1; i < 4096; i++) {
      LOGITS[i] = (int) Math.round(UNIT * Math.log((4096.0 - i) / i));
    }
    LOGITS[0] = 1 << 30;
    LOGITS[4096] = -(1 << 30);
  }

  private IsingTables() {}

  static void draw(
      NetworkModel model,
      long[] block,
      int site,
      long lanes,
      long key,
      int[] sums,
      double[] scratch) {
    int from = model.graph.start()[site];
    int to = model.graph.start()[site + 1];
    double field = model.fields[2 * site + 1] - model.fields[2 * site];
    double range = Math.abs(field);
    Arrays.fill(sums, (int) Math.round(field * UNIT));
    for (int at = from; at < to; at++) {
      range += Math.abs(model.weights[at]);
      int weight = (int) Math.round(model.weights[at] * UNIT);
      for (long bits = block[model.graph.neighbours()[at]]; bits != 0; bits &= bits - 1) {
        sums[Long.numberOfTrailingZeros(bits)] += weight;
      }
    }
    int margin = to - from + 2;
    long ones = 0;
    long zeros = 0;
    for (int index = 0; index < 16 && range < 8000; index++) {
      long word = LaneUniforms.word(key, index);
      for (int part = 0; part < 4; part++) {
        int lane = 2 * index + (part >> 1) + 32 * (part & 1);
        int cell = (int) (word >>> (16 * part + 4)) & 4095;
        ones |= (long) (LOGITS[cell] + margin - sums[lane] >>> 31) << lane;
        zeros |= (long) (sums[lane] + margin - LOGITS[cell + 1] >>> 31) << lane;
      }
    }
    block[site] = block[site] & ~lanes | ones & lanes;
    model.draw(block, site, lanes & ~(ones | zeros), key, scratch);
  }
}
