package org.mcprox.experiment;

import java.util.ArrayList;
import java.util.List;
import org.mcprox.solver.Progress;
import org.mcprox.solver.internal.Instruments;
import org.mcprox.solver.internal.SparseVector;

/** Keeps a run's iterates, to be scored once the clock has stopped. */
final class Recorder implements Instruments {
  private static final int MOST_POINTS = 200;

  private record Iterate(int iteration, long samples, double seconds, SparseVector theta) {}

  private final List<Iterate> iterates = new ArrayList<>();
  private final long started = System.nanoTime();

  @Override
  public void onIteration(Progress progress) {}

  @Override
  public void onIterate(Progress progress, SparseVector theta) {
    double seconds = (System.nanoTime() - started) * 1e-9;
    iterates.add(
        new Iterate(progress.iteration(), progress.samples(), seconds, theta.on(theta.support())));
  }

  SparseVector last() {
    return iterates.get(iterates.size() - 1).theta();
  }

  /** Scores evenly spaced iterates, the first and the last among them. */
  List<Curve.Point> score(Trial trial) {
    double[] last = trial.penalized(last());
    double[] minimum = trial.penalized(trial.minimum());
    double least = trial.objective(trial.minimum());
    List<Curve.Point> points = new ArrayList<>();
    int count = Math.min(MOST_POINTS, iterates.size());
    for (int point = 0; point < count; point++) {
      Iterate iterate = iterates.get(point * (iterates.size() - 1) / Math.max(1, count - 1));
      double[] estimate = trial.penalized(iterate.theta());
      double objective = trial.objective(iterate.theta());
      points.add(
          new Curve.Point(
              iterate.iteration(),
              (double) iterate.samples(),
              iterate.seconds(),
              objective,
              objective - least,
              Agreement.between(estimate, last),
              Agreement.between(estimate, minimum)));
    }
    return points;
  }
}
