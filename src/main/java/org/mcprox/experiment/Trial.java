package org.mcprox.experiment;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.fit.Estimator;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.internal.SparseVector;

/** One problem of an experiment: its solvers, and what their iterates are held against. */
interface Trial {
  /**
   * One of the paper's solvers.
   *
   * @param step null for the automatic solver
   */
  record Solver(String name, @Nullable Schedule step, Schedule batch, int iterations) {
    static final Solver AUTOMATIC = new Solver("Automatic", null, Schedule.constant(1), 1);

    Estimator<?> applyTo(Estimator<?> estimator) {
      return step == null ? estimator : estimator.step(step).batch(batch).iterations(iterations);
    }
  }

  List<Solver> solvers();

  /** A new estimator with the data and the penalty set. */
  Estimator<?> estimator();

  /** The exact minimum, laid out as the solver's iterates are. */
  SparseVector minimum();

  /** The exact F. */
  double objective(SparseVector theta);

  /** The penalized parameters, on which errors and supports are measured. */
  double[] penalized(SparseVector theta);
}
