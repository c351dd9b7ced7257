package org.mcprox.solver;

/** The immutable end of a run of {@link ProximalGradient}. */
public interface Result extends Outcome {
  /** A copy of the estimate: the weighted average of the iterates, if one was asked for. */
  double[] estimate();
}
