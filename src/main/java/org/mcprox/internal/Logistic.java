package org.mcprox.internal;

/** The logistic function, with the same bits on every machine. */
public final class Logistic {
  private Logistic() {}

  /** 1 / (1 + exp(-x)). */
  public static double of(double x) {
    return 1 / (1 + StrictMath.exp(-x));
  }

  /** log(1 + exp(x)), which never overflows. */
  public static double softplus(double x) {
    return Math.max(x, 0) + StrictMath.log1p(StrictMath.exp(-Math.abs(x)));
  }
}
