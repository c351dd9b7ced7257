package org.mcprox.solver;

/** Hears of each iteration, on the thread that runs the solver. */
@FunctionalInterface
public interface ProgressListener {
  void onIteration(Progress progress);

  /** Hears of each warning as it arises. The result lists them too. */
  default void onWarning(String warning) {}

  /**
   * Hears that one more of many replicates is done.
   *
   * @param secondsLeft at the pace so far
   */
  default void onTask(String stage, int done, int total, double secondsLeft) {}
}
