package org.mcprox.experiment;

import java.util.Map;

/**
 * One solver's figures in a benchmark.
 *
 * @param status how the solver ended, or "peer"
 * @param seconds the fastest run's time in the solver; for a peer, its own figure if it prints one
 * @param firstSeconds the first run's, which includes compiling the Java code
 * @param work the site updates or Polya-Gamma draws of the sweeps that were counted as samples, so
 *     without burn-in and thinning; NaN for a peer
 * @param phases seconds in each phase of the fastest run
 */
public record Measurement(
    String solver,
    String status,
    double seconds,
    double firstSeconds,
    int iterations,
    double work,
    Map<String, Double> phases) {
  /** Updates or draws for each second of the solver's whole time. */
  public double rate() {
    return work / seconds;
  }
}
