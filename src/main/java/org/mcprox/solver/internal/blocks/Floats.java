package org.mcprox.solver.internal.blocks;

/**
 * Loops over whole blocks. JDK 17 makes a loop SIMD only if all its arrays have one index, so a
 * block is copied to an array of its own before it is worked on.
 */
public final class Floats {
  private Floats() {}

  /** In a fixed order, with sums enough to hide the latency of an addition. */
  static float sum(float[] values) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    int at = 0;
    for (; at + 7 < values.length; at += 8) {
      a += values[at] + values[at + 4];
      b += values[at + 1] + values[at + 5];
      c += values[at + 2] + values[at + 6];
      d += values[at + 3] + values[at + 7];
    }
    for (; at < values.length; at++) {
      a += values[at];
    }
    return (a + b) + (c + d);
  }

  public static void multiply(float[] first, float[] second, float[] products) {
    for (int k = 0; k < products.length; k++) {
      products[k] = first[k] * second[k];
    }
  }

  public static void addProducts(float[] first, float[] second, float[] sums) {
    for (int k = 0; k < sums.length; k++) {
      sums[k] += first[k] * second[k];
    }
  }
}
