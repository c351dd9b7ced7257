package org.mcprox.backend.internal;

/**
 * Uniform numbers by SplitMix64 (Steele, Lea and Flood, 2014), and Gaussian ones by the ziggurat of
 * Marsaglia and Tsang (2000). Not for sharing between threads.
 */
public final class Deviates {
  private static final int LAYERS = 256;
  private static final double TAIL = 3.654152885361009;
  private static final double LAYER_AREA = 0.004928673233974658;
  private static final double[] WIDTHS = new double[LAYERS + 1];
  private static final double[] HEIGHTS = new double[LAYERS + 1];

  static {
    WIDTHS[1] = TAIL;
    HEIGHTS[1] = StrictMath.exp(-TAIL * TAIL / 2);
    WIDTHS[0] = LAYER_AREA / HEIGHTS[1];
    for (int layer = 2; layer < LAYERS; layer++) {
      HEIGHTS[layer] = HEIGHTS[layer - 1] + LAYER_AREA / WIDTHS[layer - 1];
      WIDTHS[layer] = Math.sqrt(-2 * StrictMath.log(HEIGHTS[layer]));
    }
    HEIGHTS[LAYERS] = 1;
  }

  private long state;

  public Deviates(long stream) {
    state = stream;
  }

  /** Starts another stream. */
  public void restart(long stream) {
    state = stream;
  }

  public long bits() {
    state += 0x9e3779b97f4a7c15L;
    long z = (state ^ state >>> 30) * 0xbf58476d1ce4e5b9L;
    z = (z ^ z >>> 27) * 0x94d049bb133111ebL;
    return z ^ z >>> 31;
  }

  /** Strictly between 0 and 1. */
  public double uniform() {
    return (bits() >>> 11 | 1) * 0x1p-53;
  }

  public double exponential() {
    return -PortableMath.log(uniform());
  }

  public double gaussian() {
    while (true) {
      long bits = bits();
      int layer = (int) bits & (LAYERS - 1);
      double x = (bits >> 11) * 0x1p-52 * WIDTHS[layer];
      if (Math.abs(x) < WIDTHS[layer + 1]) {
        return x;
      }
      if (layer == 0) {
        return Math.copySign(tail(), x);
      }
      double height = HEIGHTS[layer] + uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
      if (height < PortableMath.exp(-x * x / 2)) {
        return x;
      }
    }
  }

  private double tail() {
    while (true) {
      double excess = exponential() / TAIL;
      if (2 * exponential() > excess * excess) {
        return TAIL + excess;
      }
    }
  }
}
