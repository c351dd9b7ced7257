package org.mcprox.network.internal.model;

import org.mcprox.solver.internal.Vectors;

/**
 * Sums or means of a network's statistics.
 *
 * @param pairs of B, for some pairs of sites
 * @param states of each state's indicator, as [site][state]
 */
public record Moments(double[] pairs, double[] states) {
  public static Moments zero(int pairs, int states) {
    return new Moments(new double[pairs], new double[states]);
  }

  public void add(double factor, Moments other) {
    Vectors.add(pairs, factor, other.pairs);
    Vectors.add(states, factor, other.states);
  }

  public static Moments mean(Moments[] parts) {
    Moments mean = zero(parts[0].pairs.length, parts[0].states.length);
    for (Moments part : parts) {
      mean.add(1.0 / parts.length, part);
    }
    return mean;
  }
}
