package org.mcprox.solver;

/** One iteration of a run. A figure that is not known is NaN. */
public interface Progress {
  /** What is being solved, such as "fit", "path" or "refit". */
  String stage();

  /** Counted from 1, over all stages. */
  int iteration();

  /** Monte Carlo samples drawn so far. */
  long samples();

  int nonZeros();

  /** F at the iterate, where it is known exactly. */
  double objective();

  /** The estimated excess of F over its minimum, noise included. */
  double gap();

  /** The gap at which the solver stops. */
  double target();

  /** The Euclidean length of the step. */
  double change();

  /** Roughly how much of the stage is done, from 0 to 1. */
  double fraction();
}
