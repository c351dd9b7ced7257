package org.mcprox.solver.internal;

import org.mcprox.solver.GradientOracle.Sampling;

/** The smooth part f of an objective, with whatever chains it is sampled by. */
public interface SampledFunction extends Resumable {
  Sampling sampling();

  /**
   * Starts a stage near theta. Chains and caches are made anew, so that what follows depends on no
   * earlier stage. When a stage resumes, {@link #restore} is called after this.
   */
  void begin(SparseVector theta, long stream);

  /** A coordinate as messages name it, such as "the edge a - b". */
  default String label(int coordinate) {
    return "parameter " + coordinate;
  }
}
