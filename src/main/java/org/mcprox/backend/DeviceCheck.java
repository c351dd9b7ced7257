package org.mcprox.backend;

import java.util.List;

/**
 * A GPU's kernels held against the CPU's.
 *
 * @param rates none on the tests' stand-in for a GPU, or after a failed comparison
 */
public record DeviceCheck(List<Comparison> comparisons, List<Rate> rates) {
  /** How a comparison ended. */
  public enum Verdict {
    PASSED,
    FAILED,
    /** A library that only mixed models need is missing. */
    SKIPPED
  }

  /**
   * One job, run on both.
   *
   * @param detail how far apart the results are, or why the job could not run
   */
  public record Comparison(String name, Verdict verdict, String detail) {}

  /** One kernel's speed on each, in units a second. */
  public record Rate(String name, String unit, double cpu, double gpu) {}

  public DeviceCheck {
    comparisons = List.copyOf(comparisons);
    rates = List.copyOf(rates);
  }

  public boolean passed() {
    return comparisons.stream().noneMatch(row -> row.verdict() == Verdict.FAILED);
  }
}
