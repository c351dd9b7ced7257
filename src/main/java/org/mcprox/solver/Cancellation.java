package org.mcprox.solver;

/** Asks a run, from any thread, to stop soon and return the best estimate so far. */
public final class Cancellation {
  private volatile boolean cancelled;

  public void cancel() {
    cancelled = true;
  }

  public boolean isCancelled() {
    return cancelled;
  }
}
