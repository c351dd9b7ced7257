package org.mcprox.solver;

/** How a run ended. */
public enum Status {
  /** The estimated distance to the minimum, noise included, is within the tolerance. */
  CONVERGED,
  /** The user's schedules ran to their end. How near that is to the minimum was not checked. */
  SCHEDULE_COMPLETED,
  /** The solver gave up before the tolerance was met, or could not confirm that it was. */
  NOT_CONVERGED,
  /** The iterates ran away or swung without settling. */
  DIVERGED,
  /** The time allowed ran out. */
  OUT_OF_TIME,
  /** The caller cancelled. */
  CANCELLED;

  /** Whether the run did all that it was asked to. */
  public boolean isComplete() {
    return this == CONVERGED || this == SCHEDULE_COMPLETED;
  }
}
