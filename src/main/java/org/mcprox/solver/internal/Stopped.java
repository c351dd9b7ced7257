package org.mcprox.solver.internal;

import org.mcprox.solver.Status;

/**
 * Unwinds work that was cancelled, ran out of time or cannot go on, to whatever holds its best
 * estimate.
 */
public final class Stopped extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Status status;
  private final String verdict;

  Stopped(Status status) {
    this(
        status,
        (status == Status.CANCELLED ? "Not converged: interrupted" : "Not converged: out of time")
            + " before the tolerance was met. This is the best estimate so far.");
  }

  Stopped(Status status, String verdict) {
    super(null, null, false, false);
    this.status = status;
    this.verdict = verdict;
  }

  public Ending ending() {
    return new Ending(status, verdict);
  }
}
