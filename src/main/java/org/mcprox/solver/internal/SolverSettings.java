package org.mcprox.solver.internal;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.mcprox.solver.Cancellation;
import org.mcprox.solver.ProgressListener;

/**
 * A run's options.
 *
 * @param schedules null for the automatic solver
 */
public record SolverSettings(
    double tolerance,
    long seed,
    @Nullable Schedules schedules,
    @Nullable Duration maxTime,
    ProgressListener listener,
    Cancellation cancellation) {
  public static final double DEFAULT_TOLERANCE = 0.03;

  /** The automatic solver with no limit and no listener. */
  public static SolverSettings automatic(double tolerance, long seed) {
    return new SolverSettings(tolerance, seed, null, null, progress -> {}, new Cancellation());
  }
}
