package org.mcprox.solver.internal;

/**
 * What one automatic solve is for.
 *
 * @param stage its name in the trace
 * @param freshCheck whether chains from other starts must agree before it counts as converged
 * @param fixedSupport whether to stay on the start's working set, as a refit does
 */
public record Goal(String stage, double tolerance, boolean freshCheck, boolean fixedSupport) {
  /** An estimate that will be reported. */
  public static Goal answer(String stage, SolverContext context) {
    return new Goal(stage, context.settings().tolerance(), true, false);
  }

  /** An estimate that only guides a choice, such as a point of a path. */
  public static Goal draft(String stage, double tolerance) {
    return new Goal(stage, tolerance, false, false);
  }

  public Goal onSupport() {
    return new Goal(stage, tolerance, freshCheck, true);
  }
}
