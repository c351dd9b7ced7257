package org.mcprox.solver;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.solver.internal.Schedules;
import org.mcprox.solver.internal.SolverSettings;

/**
 * The options that every solver and model takes. Giving a step schedule chooses the paper's
 * algorithm; without one, the automatic solver runs.
 *
 * @param <S> the builder that each option returns
 */
public abstract class SolverOptions<S extends SolverOptions<S>> {
  private double tolerance = SolverSettings.DEFAULT_TOLERANCE;
  private long seed = 1;
  private @Nullable Schedule step;
  private @Nullable Schedule batch;
  private @Nullable Schedule average;
  private int iterations;
  private @Nullable Duration maxTime;
  private ProgressListener listener = progress -> {};
  private Cancellation cancellation = new Cancellation();

  protected SolverOptions() {}

  /** The Monte Carlo error allowed, in standard errors of the estimate. The default is 0.03. */
  public final S tolerance(double standardErrors) {
    if (!(standardErrors > 0 && standardErrors < Double.POSITIVE_INFINITY)) {
      throw new InputException(
          "the tolerance, --tol, must be a positive number, not " + standardErrors);
    }
    tolerance = standardErrors;
    return self();
  }

  /** The same seed gives the same result. The default is 1. */
  public final S seed(long value) {
    seed = value;
    return self();
  }

  public final S step(Schedule sizes) {
    step = sizes;
    return self();
  }

  /** Samples an iteration, rounded up. */
  public final S batch(Schedule sizes) {
    batch = sizes;
    return self();
  }

  /** Returns the average of the iterates with these weights, in place of the last iterate. */
  public final S average(Schedule weights) {
    average = weights;
    return self();
  }

  /** How long the schedules run. The default is 1000. */
  public final S iterations(int count) {
    if (count < 1) {
      throw new InputException("the number of iterations must be at least 1, not " + count);
    }
    iterations = count;
    return self();
  }

  /** After this long, stops with the best estimate so far. */
  public final S maxTime(Duration limit) {
    if (limit.isNegative() || limit.isZero()) {
      throw new InputException("the time limit, --max-time, must be positive");
    }
    maxTime = limit;
    return self();
  }

  public final S onProgress(ProgressListener progressListener) {
    listener = progressListener;
    return self();
  }

  public final S cancellation(Cancellation token) {
    cancellation = token;
    return self();
  }

  /** The options as they stand, checked against each other. Not for users. */
  protected final SolverSettings solverSettings() {
    if (step == null && (batch != null || average != null || iterations > 0)) {
      throw new InputException(
          "a batch size, a number of iterations and averaging need a step schedule (--step); leave them all out for the automatic solver");
    }
    Schedules schedules =
        step == null
            ? null
            : new Schedules(step, batch, average, iterations > 0 ? iterations : 1000);
    return new SolverSettings(tolerance, seed, schedules, maxTime, listener, cancellation);
  }

  @SuppressWarnings("unchecked")
  protected final S self() {
    return (S) this;
  }
}
