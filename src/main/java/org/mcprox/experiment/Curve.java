package org.mcprox.experiment;

import java.util.List;

/**
 * How one solver closed in on the minimum of one problem.
 *
 * @param size the problem's p
 * @param solver "Solver 1", "Algo 3" or "Automatic", for instance
 * @param repeat the run's number from 1, or 0 for the mean of all runs
 */
public record Curve(int size, String solver, int repeat, List<Point> points) {
  public Curve {
    points = List.copyOf(points);
  }

  /**
   * One iterate.
   *
   * @param samples the Monte Carlo samples drawn so far
   * @param seconds the solver's time so far, without the time taken to score it
   * @param objective F at the iterate
   * @param gap F less its minimum
   * @param toLast against the run's own last iterate, as the paper measures
   * @param toMinimum against the exact minimum
   */
  public record Point(
      int iteration,
      double samples,
      double seconds,
      double objective,
      double gap,
      Agreement toLast,
      Agreement toMinimum) {}

  /** The last point. */
  public Point end() {
    return points.get(points.size() - 1);
  }
}
