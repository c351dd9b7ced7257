package org.mcprox.backend.internal;

/** Functions that are quick, and round alike on every processor and at every stage of the JIT. */
public final class PortableMath {
  private static final int STEPS = 64;
  private static final double STEP = 0.6931471805599453 / STEPS;
  private static final double ROUNDER = 0x1.8p52;
  private static final double[] POWERS = new double[STEPS];

  static {
    for (int step = 0; step < STEPS; step++) {
      POWERS[step] = StrictMath.exp(step * STEP);
    }
  }

  private PortableMath() {}

  /** The exponential, to a relative error of 1e-13; 0 below -700 and infinite above 700. */
  public static double exp(double x) {
    if (Math.abs(x) > 700) {
      return x < 0 ? 0 : Double.POSITIVE_INFINITY;
    }
    double rounded = x * (1 / STEP) + ROUNDER;
    int steps = (int) Double.doubleToRawLongBits(rounded);
    double r = x - (rounded - ROUNDER) * STEP;
    double square = r * r;
    double series = 1 + r + square * (0.5 + r * (1.0 / 6) + square * (1.0 / 24 + r * (1.0 / 120)));
    double scale = Double.longBitsToDouble((long) ((steps >> 6) + 1023) << 52);
    return series * (POWERS[steps & (STEPS - 1)] * scale);
  }

  /** The logarithm of a positive, finite, normal number, to an absolute error of about 1e-14. */
  public static double log(double x) {
    long bits = Double.doubleToRawLongBits(x);
    long exponent = (bits - 0x3fe6a09e667f3bcdL) >> 52;
    double mantissa = Double.longBitsToDouble(bits - (exponent << 52));
    return exponent * 0.6931471805599453 + twiceAtanh((mantissa - 1) / (mantissa + 1));
  }

  /** log(1 + x) for a finite x above -1, to a relative error of about 1e-13. */
  public static double log1p(double x) {
    return Math.abs(x) < 0.25 ? twiceAtanh(x / (2 + x)) : log(1 + x);
  }

  private static double twiceAtanh(double s) {
    double t = s * s;
    double high = 1.0 / 9 + t * (1.0 / 11) + t * t * (1.0 / 13 + t * (1.0 / 15));
    double low = 1 + t * (1.0 / 3) + t * t * (1.0 / 5 + t * (1.0 / 7));
    return 2 * s * (low + t * t * (t * t) * high);
  }
}
