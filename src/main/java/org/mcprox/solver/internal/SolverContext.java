package org.mcprox.solver.internal;

/** What the stages of one run share. */
public record SolverContext(SolverSettings settings, Monitor monitor, Checkpoints checkpoints) {
  /** For a run that saves no checkpoints. */
  public static SolverContext of(SolverSettings settings) {
    Monitor monitor = new Monitor(settings);
    return new SolverContext(settings, monitor, Checkpoints.none(settings.seed(), monitor));
  }
}
