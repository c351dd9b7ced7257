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
 * @param hostSeconds the part of {@code seconds} in which no call to the backend was running, which
 *     no device can shorten; NaN for a peer
 * @param launches of a GPU's kernels in one run; 0 on the CPU
 * @param bytesCopied to and from a GPU in one run; 0 on the CPU
 */
public record Measurement(
    String solver,
    String status,
    double seconds,
    double firstSeconds,
    int iterations,
    double work,
    Map<String, Double> phases,
    double hostSeconds,
    long launches,
    long bytesCopied) {
  /** For a program whose host and device cannot be told apart. */
  public Measurement(
      String solver,
      String status,
      double seconds,
      double firstSeconds,
      int iterations,
      double work,
      Map<String, Double> phases) {
    this(solver, status, seconds, firstSeconds, iterations, work, phases, Double.NaN, 0, 0);
  }

  /** Updates or draws for each second of the solver's whole time. */
  public double rate() {
    return work / seconds;
  }
}
