package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.mcprox.fit.LogLikelihood;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.metric.MetricBuilder;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * The change of the log-likelihood between two points, as the integral of its sampled gradient
 * along the line between them (thermodynamic integration, by Clenshaw-Curtis quadrature).
 *
 * <p>The line is walked in both directions, so that the chains' lag cancels. What the two walks or
 * two rules disagree by, beyond their noise, is added to the standard error.
 */
public final class LikelihoodIntegral {
  private static final int MOST_INTERVALS = 64;
  private static final int LEAST_SWEEPS = 8;
  private static final int LEAST_CONTROLLED_SWEEPS = 4;

  /** Controls are made at these shares of the way, and taken to change linearly. */
  private static final double[] ANCHORS = {0.25, 0.8};

  private static final int GROUPS = SampledObjective.GROUPS;

  private final SampledObjective problem;
  private final SparseVector from;
  private final double[] direction;

  /** The controls at the two {@link #ANCHORS}, or none. */
  private double[][] controls = new double[2][0];

  private LikelihoodIntegral(SampledObjective problem, SparseVector from, SparseVector to) {
    this.problem = problem;
    int[] union = Vectors.union(from.support(), to.support());
    this.from = from.on(union);
    direction = Vectors.minus(to.on(union).values(), this.from.values());
  }

  /**
   * From about so many samples.
   *
   * @param intervals of the first rule to try: a power of 2, at least 2
   */
  public static LogLikelihood between(
      SampledObjective problem,
      SparseVector from,
      SparseVector to,
      int intervals,
      long samples,
      long stream) {
    return new LikelihoodIntegral(problem, from, to).integrate(intervals, samples, stream);
  }

  private LogLikelihood integrate(int firstIntervals, long samples, long stream) {
    int intervals = firstIntervals;
    long usual = samples;
    if (new MetricBuilder(problem.layout, problem.observations, from)
        .isWorthControlling(samples / 2.0)) {
      problem.begin(point(1), Streams.child(stream, -1));
      for (int anchor = 1; anchor >= 0; anchor--) {
        controls[anchor] =
            problem.controlAlong(
                point(ANCHORS[anchor]), direction, Streams.child(stream, -2 - anchor));
      }
      usual = (long) (samples / SampledObjective.CONTROL_GAIN);
    }
    long budget = usual;
    boolean harder = false;
    for (int attempt = 0; ; attempt++) {
      long key = Streams.child(stream, attempt);
      problem.begin(point(1), key);
      if (harder) {
        problem.sampleHarder();
      }
      double[][] down = walk(intervals, true, budget, Streams.child(key, 1));
      double[][] up = walk(intervals, false, budget, Streams.child(key, 2));
      Spread total = Spread.of(apply(down, 1), apply(up, 1), 1);
      Spread lag = Spread.of(apply(down, 1), apply(up, 1), -1);
      Spread rule =
          Spread.of(
              Vectors.minus(apply(down, 1), apply(down, 2)),
              Vectors.minus(apply(up, 1), apply(up, 2)),
              1);
      // The coarser rule's error overstates the finer one's several times over.
      double ruleError = rule.excess() / 4;
      boolean coarse = ruleError > total.error() / 2 && intervals < MOST_INTERVALS;
      boolean lagging = lag.excess() > total.error() && budget < 16 * usual;
      if (!coarse && !lagging) {
        double variance =
            total.error() * total.error() + lag.excess() * lag.excess() + ruleError * ruleError;
        return new LogLikelihood(total.mean(), Math.max(Double.MIN_NORMAL, Math.sqrt(variance)));
      }
      intervals *= coarse ? 2 : 1;
      budget *= lagging && harder ? 4 : 1;
      harder |= lagging;
    }
  }

  /** The integrand as [node][group]. */
  private double[][] walk(int intervals, boolean downwards, long samples, long stream) {
    double[] weights = weights(intervals);
    double[][] slopes = new double[intervals + 1][GROUPS];
    for (int step = 0; step <= intervals; step++) {
      int node = downwards ? intervals - step : step;
      double share = (1 - StrictMath.cos(Math.PI * node / intervals)) / 2;
      double[] control = controls[0].clone();
      Vectors.add(
          control,
          (share - ANCHORS[0]) / (ANCHORS[1] - ANCHORS[0]),
          Vectors.minus(controls[1], controls[0]));
      long sweeps =
          Math.max(
              control.length > 0 ? LEAST_CONTROLLED_SWEEPS : LEAST_SWEEPS,
              problem.sweepsFor((long) (weights[node] * samples / 2)));
      Vectors.add(
          slopes[node],
          -1,
          problem.slopes(point(share), direction, control, sweeps, Streams.child(stream, node)));
    }
    return slopes;
  }

  private SparseVector point(double share) {
    double[] values = from.values().clone();
    Vectors.add(values, share, direction);
    return from.with(values);
  }

  /** Each group's integral by the rule on every {@code stride}-th node. */
  private static double[] apply(double[][] slopes, int stride) {
    double[] weights = weights((slopes.length - 1) / stride);
    double[] integrals = new double[GROUPS];
    for (int node = 0; node < weights.length; node++) {
      Vectors.add(integrals, weights[node], slopes[node * stride]);
    }
    return integrals;
  }

  /** Clenshaw and Curtis's weights on the unit interval. */
  static double[] weights(int intervals) {
    double[] weights = new double[intervals + 1];
    for (int node = 0; node <= intervals; node++) {
      double sum = 1;
      for (int j = 1; 2 * j <= intervals; j++) {
        sum -=
            (2 * j == intervals ? 1 : 2)
                * StrictMath.cos(2 * Math.PI * j * node / intervals)
                / (4.0 * j * j - 1);
      }
      weights[node] = sum / intervals * (node == 0 || node == intervals ? 0.5 : 1);
    }
    return weights;
  }

  /** A mean over the groups, with its standard error. */
  private record Spread(double mean, double error) {
    /** Of half the sum, or with a sign of -1 half the difference, of the two walks. */
    static Spread of(double[] down, double[] up, int sign) {
      double[] values = new double[GROUPS];
      Arrays.setAll(values, group -> (down[group] + sign * up[group]) / 2);
      double mean = Arrays.stream(values).sum() / GROUPS;
      Arrays.setAll(values, group -> values[group] - mean);
      return new Spread(mean, Math.sqrt(Vectors.dot(values, values) / (GROUPS * (GROUPS - 1))));
    }

    /** How far the mean is from zero, beyond what noise explains. */
    double excess() {
      return Math.max(0, Math.abs(mean) - 2.5 * error);
    }
  }
}
