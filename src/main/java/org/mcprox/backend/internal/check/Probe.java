package org.mcprox.backend.internal.check;

import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;

/**
 * A small job whose results two backends must agree on. Between them the probes run every kernel.
 *
 * <p>Counts of given states must agree to rounding. Sampled means must agree within 7 standard
 * errors, taken from 32 independent groups on each side. A sound pair of backends fails that with
 * chance 2e-9 a statistic, and under 1 in 100,000 over all probes.
 */
public enum Probe {
  ISING("Ising sweeps and sums"),
  POTTS("Potts sweeps and sums"),
  CLAMPED("Clamped, weighted chains with a general B"),
  SCORES("Ordinal and nominal sweeps and sums"),
  SCAN("All-pairs scan"),
  DENSE_SWEEPS("Full Potts sweeps"),
  DENSE_COUNTS("Full Potts counts"),
  DRAWS("Polya-Gamma and Gaussian draws"),
  GROUPS("Nested random effects and their score"),
  COUNTS("Random effects of counts"),
  GENERAL_Z("Batched Cholesky for a general Z"),
  PRODUCTS("Products with X");

  /** The probes of each kind of chains. */
  public static final Set<Probe> NETWORK = Set.of(ISING, POTTS, CLAMPED, SCORES, SCAN);

  public static final Set<Probe> DENSE = Set.of(DENSE_SWEEPS, DENSE_COUNTS);
  public static final Set<Probe> MIXED = Set.of(DRAWS, GROUPS, COUNTS, GENERAL_Z, PRODUCTS);

  static final int GROUP_COUNT = 32;
  private static final double STANDARD_ERRORS = 7;
  private static final double ROUNDING = 1e-5;

  private final String title;

  Probe(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  /** The largest difference between the two, as a share of what is allowed. NaN is infinite. */
  public double difference(Backend tested, Backend reference) {
    double[][] ours = run(tested, 1);
    double[][] theirs = run(reference, 2);
    double worst = 0;
    for (int at = 0; at < ours[0].length; at++) {
      double expected = mean(theirs, at);
      double allowed =
          ROUNDING * (1 + Math.abs(expected))
              + STANDARD_ERRORS * Math.sqrt(squaredError(ours, at) + squaredError(theirs, at));
      worst = Math.max(worst, Math.abs(mean(ours, at) - expected) / allowed);
    }
    return Double.isNaN(worst) ? Double.POSITIVE_INFINITY : worst;
  }

  /** The statistics of each group, or of one group where nothing is drawn. */
  private double[][] run(Backend backend, long stream) {
    SplittableRandom random = new SplittableRandom(title.hashCode());
    return switch (this) {
      case ISING -> NetworkProbes.sums(backend, Interaction.ising(), false, random, stream);
      case POTTS -> NetworkProbes.sums(backend, Interaction.potts(5), false, random, stream);
      case CLAMPED -> NetworkProbes.sums(backend, NetworkProbes.table(), true, random, stream);
      case SCORES -> NetworkProbes.sums(backend, NetworkProbes.scores(), true, random, stream);
      case SCAN -> NetworkProbes.scan(backend, random);
      case DENSE_SWEEPS -> NetworkProbes.denseSweeps(backend, random, stream);
      case DENSE_COUNTS -> NetworkProbes.denseCounts(backend, random);
      case DRAWS -> MixedProbes.draws(backend, random, stream);
      case GROUPS -> MixedProbes.nested(backend, random, stream);
      case COUNTS -> MixedProbes.counts(backend, random, stream);
      case GENERAL_Z -> MixedProbes.general(backend, random, stream);
      case PRODUCTS -> MixedProbes.products(backend, random);
    };
  }

  static double[] join(double[]... parts) {
    return Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray();
  }

  private static double mean(double[][] groups, int at) {
    double sum = 0;
    for (double[] group : groups) {
      sum += group[at];
    }
    return sum / groups.length;
  }

  private static double squaredError(double[][] groups, int at) {
    double mean = mean(groups, at);
    double sum = 0;
    for (double[] group : groups) {
      sum += (group[at] - mean) * (group[at] - mean);
    }
    return sum / groups.length / Math.max(1, groups.length - 1);
  }
}
