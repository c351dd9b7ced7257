package org.mcprox.internal;

/** The logistic function, with the same bits on every machine. */
public final class Logistic {
  private Logistic() {}

  /** 1 / (1 + exp(-x)). */
  public static double of(double x) {
    return 1 / (1 + StrictMath.exp(-x));
  }
}
