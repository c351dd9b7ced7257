package org.mcprox.solver;

import java.util.List;

/** How a run went. */
public interface Outcome {
  Status status();

  default boolean converged() {
    return status() == Status.CONVERGED;
  }

  /** The status in plain words, with the cause and the remedy if it did not converge. */
  String verdict();

  int iterations();

  /** Monte Carlo samples drawn. */
  long samples();

  /** Time in the solver. */
  double seconds();

  /** A row for each iteration. */
  List<Progress> trace();

  List<String> warnings();
}
