package org.mcprox.solver.internal;

import org.mcprox.solver.Outcome;
import org.mcprox.solver.Status;

/** Unwinds a stage that was cancelled or ran out of time, to whatever holds its best estimate. */
public final class Stopped extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Status status;

  Stopped(Status status) {
    super(null, null, false, false);
    this.status = status;
  }

  public Status status() {
    return status;
  }

  /** In the words of {@link Outcome#verdict}. */
  public String verdict() {
    return (status == Status.CANCELLED
            ? "Not converged: interrupted"
            : "Not converged: out of time")
        + " before the tolerance was met. This is the best estimate so far.";
  }
}
