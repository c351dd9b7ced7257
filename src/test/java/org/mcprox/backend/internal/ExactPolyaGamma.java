package org.mcprox.backend.internal;

import java.util.Arrays;

/** PG(1, z) by integrating the series of Polson, Scott and Windle (2013) term by term. */
public final class ExactPolyaGamma {
  private static final int NODES = 4000;

  private ExactPolyaGamma() {}

  public static double mean(double z) {
    return Math.abs(z) < 1e-8 ? 0.25 : Math.tanh(z / 2) / (2 * z);
  }

  /** Sorts the draws, and returns the distribution function at each. */
  public static double[] distribution(double z, float[] draws) {
    Arrays.sort(draws);
    double size = Math.abs(z);
    double reach = Math.min(5, 14 / Math.sqrt(size));
    double low = Math.log(mean(z)) - reach;
    double step = 2 * reach / NODES;
    double[] cumulative = new double[NODES + 1];
    for (int node = 0; node < NODES; node++) {
      double x = Math.exp(low + (node + 0.5) * step);
      cumulative[node + 1] = cumulative[node] + density(size, x) * x * step;
    }
    double[] probabilities = new double[draws.length];
    for (int at = 0; at < draws.length; at++) {
      double place = Math.max(0, Math.min(NODES - 1e-6, (Math.log(draws[at]) - low) / step));
      int node = (int) place;
      probabilities[at] =
          cumulative[node] + (place - node) * (cumulative[node + 1] - cumulative[node]);
    }
    return probabilities;
  }

  public static double density(double z, double x) {
    double logCosh = z / 2 + Math.log((1 + Math.exp(-z)) / 2);
    double sum = 0;
    for (int odd = 1; odd < 8 + 20 * Math.sqrt(x); odd += 2) {
      double term = odd * Math.exp(logCosh - z * z * x / 2 - odd * odd / (8 * x));
      sum += odd % 4 == 1 ? term : -term;
    }
    return sum / Math.sqrt(2 * Math.PI * x * x * x);
  }
}
