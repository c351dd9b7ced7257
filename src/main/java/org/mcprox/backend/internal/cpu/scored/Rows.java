package org.mcprox.backend.internal.cpu.scored;

import org.mcprox.backend.internal.NetworkChains;

/**
 * Arithmetic on rows that hold a float for each chain. Each loop is short and has one index, so
 * that the JIT compiler makes it SIMD at any vector width, with the results of the scalar code.
 */
final class Rows {
  /** Long enough to repay a SIMD loop's start and end. */
  static final int LANES = 256;

  static final int BLOCKS = LANES / NetworkChains.BLOCK;

  /** Far below any difference between a uniform draw and a running sum, unless that is zero. */
  private static final float TINY = 1e-30f;

  private Rows() {}

  static void line(float base, float slope, float[] x, float[] out) {
    for (int k = 0; k < out.length; k++) {
      out[k] = base + slope * x[k];
    }
  }

  static void add(float factor, float[] x, float[] sum) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += factor * x[k];
    }
  }

  static void addTwo(float first, float[] x, float second, float[] y, float[] sum) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += first * x[k] + second * y[k];
    }
  }

  static void multiply(float[] x, float[] y, float[] out) {
    for (int k = 0; k < out.length; k++) {
      out[k] = x[k] * y[k];
    }
  }

  static void divide(float[] x, float[] y, float[] out) {
    for (int k = 0; k < out.length; k++) {
      out[k] = x[k] / y[k];
    }
  }

  static void addProduct(float[] x, float[] y, float[] sum) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += x[k] * y[k];
    }
  }

  static void addProducts(float[] a, float[] b, float[] c, float[] d, float[] sum) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += a[k] * b[k] + c[k] * d[k];
    }
  }

  static void raise(float[] x, float[] top) {
    for (int k = 0; k < top.length; k++) {
      top[k] = Math.max(top[k], x[k]);
    }
  }

  /**
   * Turns energies into exp(energy - top), within 3e-6, and adds that to the totals. It is the
   * reciprocal of a Taylor series at a sixteenth of the distance, squared four times.
   */
  static void exponentiate(float[] energies, float[] top, float[] totals) {
    series(energies, top);
    powers(energies, totals);
  }

  private static void series(float[] energies, float[] top) {
    for (int k = 0; k < energies.length; k++) {
      float y = top[k] - energies[k];
      energies[k] = 1 + y * (1f / 16 + y * (1f / 512 + y * (1f / 24_576 + y * (1f / 1_572_864))));
    }
  }

  private static void powers(float[] values, float[] totals) {
    for (int k = 0; k < values.length; k++) {
      float square = values[k] * values[k];
      float fourth = square * square;
      float eighth = fourth * fourth;
      float mass = 1 / (eighth * eighth);
      values[k] = mass;
      totals[k] += mass;
    }
  }

  /** Takes the masses from the targets, and adds 1 to the signs where some is left, else -1. */
  static void pass(float[] masses, float[] targets, float[] signs) {
    for (int k = 0; k < targets.length; k++) {
      float left = targets[k] - masses[k] + TINY;
      targets[k] = left;
      signs[k] += left / Math.abs(left);
    }
  }

  /** Of one block of lanes. */
  static float sum(float[] x, int block) {
    float a = 0;
    float b = 0;
    float c = 0;
    float d = 0;
    for (int k = block * NetworkChains.BLOCK; k < (block + 1) * NetworkChains.BLOCK; k += 8) {
      a += x[k] + x[k + 4];
      b += x[k + 1] + x[k + 5];
      c += x[k + 2] + x[k + 6];
      d += x[k + 3] + x[k + 7];
    }
    return (a + b) + (c + d);
  }
}
