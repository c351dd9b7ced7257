package org.mcprox.solver.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.Status;

/** Solves a metric's penalized quadratic for any penalty, by FISTA with restarts. */
final class AcceleratedStep {
  private static final int MOST_ITERATIONS = 20_000;

  /** Curvatures further apart than this may need many more iterations, and get them if cheap. */
  private static final double UNEVEN = 1e5;

  private AcceleratedStep() {}

  static double[] minimize(
      Metric metric,
      double[] from,
      double[] gradient,
      Penalty penalty,
      double[] guess,
      double accuracy) {
    double[] diagonal = metric.diagonal();
    double[] scales = diagonal.clone();
    if (!(penalty instanceof CoordinatePenalty)) {
      Arrays.fill(scales, Vectors.largest(scales));
    }
    boolean uneven =
        IntStream.range(0, scales.length).anyMatch(j -> scales[j] > UNEVEN * diagonal[j]);
    double most =
        uneven
            ? Math.max(MOST_ITERATIONS, 5e8 / (250 + scales.length * (double) scales.length))
            : MOST_ITERATIONS;
    double left = 0;
    double[] x = guess;
    double[] slope = slopeAt(metric, from, gradient, x);
    double[] ahead = x;
    double[] slopeAhead = slope;
    double stiffness = 1;
    int run = 0;
    for (int iteration = 1; iteration <= most; iteration++) {
      double[] next = step(ahead, slopeAhead, scales, stiffness, penalty);
      double[] slopeNext = slopeAt(metric, from, gradient, next);
      double assumed = 0;
      double actual = 0;
      double backwards = 0;
      left = 0;
      for (int j = 0; j < next.length; j++) {
        double move = next[j] - ahead[j];
        assumed += stiffness * scales[j] * move * move;
        // Where one step size serves all, a flat coordinate hardly moves, however far off it is.
        left += stiffness * scales[j] * move * move * scales[j] / diagonal[j];
        actual += (slopeNext[j] - slopeAhead[j]) * move;
        backwards -= scales[j] * move * (next[j] - x[j]);
      }
      if (actual > assumed * (1 + 1e-9) && assumed > 1e-6 * accuracy) {
        stiffness *= Math.max(1.3, actual / assumed);
        continue;
      }
      // What is left exceeds a step's gain by the condition number, which the count hints at.
      if (!(Math.max(left, assumed * (100 + (double) iteration * iteration)) > accuracy)) {
        return next;
      }
      run = backwards > 0 ? 0 : run + 1;
      double momentum = run / (run + 3.0);
      ahead = extrapolate(x, next, momentum);
      slopeAhead = extrapolate(slope, slopeNext, momentum);
      x = next;
      slope = slopeNext;
    }
    if (uneven && left > accuracy) {
      throw new Stopped(Status.NOT_CONVERGED, Verdicts.UNEVEN_SCALES);
    }
    return x;
  }

  private static double[] slopeAt(Metric metric, double[] from, double[] gradient, double[] x) {
    double[] slope = metric.times(Vectors.minus(x, from));
    Vectors.add(slope, 1, gradient);
    return slope;
  }

  private static double[] step(
      double[] x, double[] slope, double[] scales, double stiffness, Penalty penalty) {
    double[] next = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      double size = 1 / (stiffness * scales[j]);
      next[j] = x[j] - size * slope[j];
      if (penalty instanceof CoordinatePenalty separate) {
        next[j] = separate.proxOf(j, next[j], size);
      }
    }
    if (!(penalty instanceof CoordinatePenalty)) {
      penalty.prox(next, 1 / (stiffness * scales[0]));
    }
    return next;
  }

  private static double[] extrapolate(double[] before, double[] now, double momentum) {
    double[] ahead = new double[now.length];
    for (int j = 0; j < now.length; j++) {
      ahead[j] = now[j] + momentum * (now[j] - before[j]);
    }
    return ahead;
  }
}
