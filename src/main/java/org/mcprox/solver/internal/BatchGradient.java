package org.mcprox.solver.internal;

import org.mcprox.penalty.internal.CoordinatePenalty;

/** A function as the paper's algorithm sees it. */
public interface BatchGradient extends SampledFunction {
  /**
   * The gradient of f as a mean over at least so many samples, which it counts on the monitor. Its
   * indices include theta's non-zeros. A coordinate that is left out stays at zero, and none may be
   * left out unless the penalty is a {@link CoordinatePenalty}.
   */
  SparseVector gradient(SparseVector theta, long samples, long stream);

  /** f at the theta that was last given to {@link #gradient}, if known exactly, else NaN. */
  default double lastValue() {
    return Double.NaN;
  }
}
