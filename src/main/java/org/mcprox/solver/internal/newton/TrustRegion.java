package org.mcprox.solver.internal.newton;

import org.jspecify.annotations.Nullable;
import org.mcprox.penalty.Penalty;
import org.mcprox.solver.internal.CurvedProblem;
import org.mcprox.solver.internal.RestrictedPenalty;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * Decides how much of each step to take, from how well the metric foretold the last one. The
 * objective is seldom known, so the judge is the change of the gradient along the step.
 */
final class TrustRegion implements Resumable {
  /**
   * A step that was taken and awaits its verdict.
   *
   * @param slope the gradient at its start, along the full step
   * @param squaredLength of the full step, in the metric
   * @param value f at its start, or NaN
   */
  private record Trial(
      SparseVector from,
      double[] to,
      double fraction,
      double slope,
      double squaredLength,
      double noise,
      double value) {
    double[] end() {
      if (fraction == 1) {
        return to;
      }
      double[] end = from.values().clone();
      Vectors.add(end, fraction, Vectors.minus(to, from.values()));
      return end;
    }

    Trial shortened(double share) {
      return new Trial(from, to, fraction * share, slope, squaredLength, noise, value);
    }
  }

  private static final double LARGEST_MISMATCH = 100;

  private static final double LEAST_USUAL = 0.65;

  private double radius;

  /** How much the metric seems to understate the curvature. */
  private double stiffness = 1;

  /** The share of its gain that the last informative step left, by its measured curvature. */
  private double mismatch;

  private @Nullable Trial trial;

  TrustRegion(double radius) {
    this.radius = radius;
  }

  /** The next iterate, on the way to the step's end. */
  SparseVector advance(
      SparseVector theta, CurvedProblem.Estimate estimate, NewtonStep step, CurvedProblem problem) {
    double[] move = Vectors.minus(step.to(), theta.values());
    double squaredLength = estimate.metric().squaredLength(move);
    // A noisy metric understates some directions' curvature severalfold, however good its mean.
    double usual =
        step.noise() == 0 ? 1 : Math.max(LEAST_USUAL, 1 / (1 + 2.5 * estimate.mismatch()));
    double fraction = Math.min(Math.min(usual, 1 / stiffness), problem.safeFraction(theta, move));
    if (fraction * fraction * squaredLength > radius * radius) {
      fraction = radius / Math.sqrt(squaredLength);
    }
    double slope = Vectors.dot(Vectors.mean(estimate.replicates()), move);
    trial =
        new Trial(theta, step.to(), fraction, slope, squaredLength, step.noise(), estimate.value());
    return theta.with(trial.end());
  }

  /** Judges the last step by the estimate at its end. If it went uphill, returns a shorter one. */
  @Nullable SparseVector retreat(
      SparseVector theta, CurvedProblem.Estimate estimate, Penalty penalty) {
    Trial last = trial;
    if (last == null || last.squaredLength() == 0) {
      return null;
    }
    double[] gradient =
        theta.with(Vectors.mean(estimate.replicates())).on(last.from().indices()).values();
    double slope = Vectors.dot(gradient, Vectors.minus(last.to(), last.from().values()));
    // The step followed its gradient's noise, which made the way down look steeper than it is.
    double firstSlope = last.slope() + 2 * last.noise();
    double curvature = (slope - firstSlope) / (last.fraction() * last.squaredLength());
    double informative = 4 + 24 / Math.sqrt(Math.max(4, last.to().length / 4.0));
    if (Double.isFinite(slope)
        && last.fraction() * last.squaredLength() < informative * last.noise()) {
      stiffness = Math.max(1, stiffness * 0.9);
      mismatch *= 0.5;
      radius = Math.max(radius, 8 * Math.sqrt(last.noise()));
      return null;
    }
    Penalty own = RestrictedPenalty.of(penalty, last.from().indices());
    boolean known = !Double.isNaN(last.value());
    double rise =
        (known
                ? estimate.value() - last.value() - 1e-11 * Math.abs(last.value())
                : last.fraction() * (firstSlope + slope) / 2)
            + own.value(last.end())
            - own.value(last.from().values());
    double length = last.fraction() * Math.sqrt(last.squaredLength());
    if (!(rise <= last.noise()) || !Double.isFinite(slope)) {
      double share =
          Double.isFinite(curvature)
              ? Math.max(0.1, Math.min(0.5, 1 / Math.abs(curvature * last.fraction())))
              : 0.1;
      radius = share * length;
      stiffness = Math.max(stiffness, Math.min(2 * stiffness, curvature / 1.5));
      trial = last.shortened(share);
      return last.from().with(trial.end());
    }
    mismatch =
        Math.min(LARGEST_MISMATCH, (1 - curvature) * (1 - curvature) / Math.max(curvature, 1e-9));
    double overshoot = curvature * last.fraction();
    stiffness =
        overshoot > 1.3
            ? Math.min(2 * stiffness, Math.max(stiffness, curvature))
            : Math.max(1, stiffness * 0.7);
    if (overshoot < 1.3) {
      radius = Math.max(radius, (curvature < 1.5 ? 2 : 1) * length);
    }
    return null;
  }

  /** What a step in the metric may leave, as a share of its gain. Above 1 if it is too stiff. */
  double observedMismatch() {
    return mismatch;
  }

  /** Whether the last step was cut to less than half, as steps far from the minimum are. */
  boolean isLimited() {
    return trial != null && trial.fraction() * stiffness < 0.5;
  }

  /** The next estimate will not be at the end of the last step. */
  void forget() {
    trial = null;
  }

  @Override
  public State save() {
    State state =
        new State().put("radius", radius).put("stiffness", stiffness).put("mismatch", mismatch);
    if (trial != null) {
      double[] figures = {
        trial.fraction(), trial.slope(), trial.squaredLength(), trial.noise(), trial.value()
      };
      state.put("from", trial.from().save()).put("to", trial.to()).put("figures", figures);
    }
    return state;
  }

  @Override
  public void restore(State state) {
    radius = state.number("radius");
    stiffness = state.number("stiffness");
    mismatch = state.number("mismatch");
    if (state.has("from")) {
      double[] figures = state.doubles("figures");
      trial =
          new Trial(
              SparseVector.restore(state.child("from")),
              state.doubles("to"),
              figures[0],
              figures[1],
              figures[2],
              figures[3],
              figures[4]);
    }
  }
}
