package org.mcprox.solver.internal.scheduled;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mcprox.solver.GradientOracle;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.Iteration;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.SolverContext;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Stage;
import org.mcprox.solver.internal.State;

/**
 * The paper's Algorithms 1 and 2, whatever holds the parameters: it follows the user's schedules,
 * and tells a run that settles from one that diverges.
 */
public abstract class ScheduledIteration implements Iteration {
  /** In the words of {@link org.mcprox.solver.Outcome#verdict}. */
  public static final String COMPLETED =
      "The schedules ran to their end. How near that is to the minimum was not checked: the automatic solver checks it.";

  /** Swings are looked for in the last quarter of a run, and in at least so many steps. */
  private static final int LEAST_WATCHED = 20;

  protected final Monitor monitor;
  protected final Schedules schedules;
  private final SwingDetector swing = new SwingDetector();
  private int done;
  private double weights;

  protected ScheduledIteration(SolverContext context, GradientOracle.Sampling sampling) {
    monitor = context.monitor();
    schedules = Objects.requireNonNull(context.settings().schedules());
    schedules.check(sampling, monitor::warn);
  }

  /**
   * Takes step n and {@link #record}s it, or names what would run away and does not move.
   *
   * @param share the new iterate's part in the average
   */
  protected abstract @Nullable String advance(int n, double share, long stream);

  protected abstract double squaredNorm();

  @Override
  public Saving saving() {
    return Saving.WHEN_DUE;
  }

  @Override
  public final @Nullable Ending step(long stream) {
    if (done == schedules.iterations()) {
      return swing.swings(squaredNorm())
          ? diverged("the iterates swing back and forth instead of settling")
          : new Ending(Status.SCHEDULE_COMPLETED, COMPLETED);
    }
    int n = done + 1;
    Schedule average = schedules.average();
    double weight = average == null ? 0 : average.at(n);
    String runaway = advance(n, average == null ? 1 : weight / (weights + weight), stream);
    if (runaway != null) {
      return diverged(runaway + " ran away at iteration " + n);
    }
    weights += weight;
    done = n;
    return null;
  }

  /** Notes the step just taken: its squared length, and its product with the step before. */
  protected final void record(
      double squaredLength,
      double product,
      int nonZeros,
      double objective,
      @Nullable SparseVector theta) {
    int iterations = schedules.iterations();
    if (done >= iterations - Math.max(LEAST_WATCHED, iterations / 4)) {
      swing.add(squaredLength, product);
    }
    double fraction = (done + 1.0) / iterations;
    monitor.record(
        Stage.FIT.label(),
        new Monitor.Figures(
            nonZeros, objective, Double.NaN, Double.NaN, Math.sqrt(squaredLength), fraction),
        theta);
  }

  @Override
  public State save() {
    return new State().put("done", done).put("weights", weights).put("swing", swing.save());
  }

  protected void restore(State state) {
    done = (int) state.whole("done");
    weights = state.number("weights");
    swing.restore(state.child("swing"));
  }

  private Ending diverged(String symptom) {
    return new Ending(
        Status.DIVERGED,
        "Diverged: "
            + symptom
            + ", so the step "
            + schedules.step()
            + " is too large. Make it smaller, or leave the schedules out for the automatic solver.");
  }
}
