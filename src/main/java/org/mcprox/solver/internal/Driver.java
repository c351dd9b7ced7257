package org.mcprox.solver.internal;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Stops;

/** The one loop under every solver: it owns the checkpoints, the time limit and cancellation. */
public final class Driver {
  private Driver() {}

  /**
   * Runs a solver as one stage, and returns its result, which after a stop is its best so far.
   *
   * @param solver makes it, given its saved progress if the stage is resuming
   */
  public static State run(
      SolverContext context, Stage stage, Function<@Nullable State, Iteration> solver) {
    return context
        .checkpoints()
        .stage(stage, (stream, progress) -> run(context, solver.apply(progress), stream, progress));
  }

  private static State run(
      SolverContext context, Iteration solver, long stream, @Nullable State progress) {
    Monitor monitor = context.monitor();
    Checkpoints checkpoints = context.checkpoints();
    try {
      monitor.check();
      long counted = monitor.samples();
      Runnable check = solver.saving() == Iteration.Saving.AFTER_A_STOP ? () -> {} : monitor::check;
      Stops.during(
          check,
          () -> {
            solver.begin(stream, progress);
            return solver;
          });
      if (progress != null) {
        // The checkpoint has counted any burn-in already.
        monitor.countSamples(counted - monitor.samples());
      }
      while (true) {
        // Asked once, so that a stop always finds the state saved.
        boolean stopping = monitor.mustStop();
        if (stopping
            || checkpoints.isDue()
            || solver.saving() == Iteration.Saving.BEFORE_EACH_STEP) {
          checkpoints.hold(solver::save);
        }
        if (stopping) {
          monitor.check();
        }
        Ending ending = Stops.<@Nullable Ending>during(check, () -> solver.step(stream));
        if (ending != null) {
          return solver.result(ending);
        }
      }
    } catch (Stopped stop) {
      if (solver.saving() == Iteration.Saving.AFTER_A_STOP) {
        checkpoints.hold(solver::save);
      }
      checkpoints.flush();
      return solver.result(stop.ending());
    }
  }
}
