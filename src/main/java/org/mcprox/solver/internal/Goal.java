package org.mcprox.solver.internal;

/**
 * What one automatic solve is for.
 *
 * @param freshCheck whether chains from other starts must agree before it counts as converged
 * @param fixedSupport whether to stay on the start's working set, as a refit does
 */
public record Goal(Stage stage, double tolerance, boolean freshCheck, boolean fixedSupport) {
  /** An estimate that will be reported. */
  public static Goal answer(Stage stage, SolverContext context) {
    return new Goal(stage, context.settings().tolerance(), true, false);
  }

  /** An estimate that only guides a choice, such as a point of a path. */
  public static Goal draft(Stage stage, double tolerance) {
    return new Goal(stage, tolerance, false, false);
  }

  public Goal onSupport() {
    return new Goal(stage, tolerance, freshCheck, true);
  }

  /** The same goal, for a further solve on the way to it. */
  public Goal part(String name) {
    return new Goal(stage.part(name), tolerance, freshCheck, fixedSupport);
  }
}
