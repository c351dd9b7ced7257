package org.mcprox.mixed.internal.exact;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.internal.Workers;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.GradientOracle.Sampling;
import org.mcprox.solver.internal.Candidates;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** The likelihood by quadrature. It has no state: each answer depends on its theta alone. */
public final class ExactLikelihood implements MixedLikelihood {
  /** The most effects in a group that can be integrated. */
  private static final int MAX_WIDTH = 3;

  /** The nodes of a whole outer group are held at once, at some 20 kB a row. */
  private static final int MAX_OUTER_ROWS = 4000;

  /** A schedule that takes an effect's standard deviation past this has run away. */
  private static final double RUNAWAY = 1e3;

  private final MixedData data;
  private final Monitor monitor;
  private final IntFunction<String> labels;
  private final Groups groups;
  private final Quadrature quadrature;

  private final int[] entries;

  /** For each entry of L, the root mean square of its row's loading. */
  private final double[] sizes;

  private double[] lastTheta = new double[0];
  private @Nullable Posterior last;
  private boolean lastCurved;

  /** For data that {@link #obstacle} finds nothing against. */
  public ExactLikelihood(
      MixedData data, Workers workers, Monitor monitor, IntFunction<String> labels) {
    this.data = data;
    this.monitor = monitor;
    this.labels = labels;
    groups = new Groups(data);
    quadrature = new Quadrature(data, groups, workers);

    entries = IntStream.range(data.fixed(), data.dimension()).toArray();
    sizes =
        Arrays.stream(groups.entryRow)
            .mapToDouble(a -> Moments.of(groups.loadings[a], data.trials()).size())
            .toArray();
  }

  /** Why quadrature cannot be used, if it cannot. */
  public static Optional<String> obstacle(MixedData data) {
    if (!Groups.suits(data)) {
      return Optional.of(
          "quadrature needs one grouping factor, nested in at most one more with a single effect, and these random effects are crossed or nested deeper");
    }
    Groups groups = new Groups(data);
    int most = MAX_OUTER_ROWS / (groups.width() > 2 ? 20 : 1);
    if (groups.outer >= 0
        && IntStream.range(0, groups.clusters())
            .anyMatch(cluster -> groups.clusterSize(cluster) > most)) {
      return Optional.of(
          "an outer group has more than " + most + " rows, too many for nested quadrature");
    }
    return width(data) <= MAX_WIDTH
        ? Optional.empty()
        : Optional.of(
            "quadrature takes at most "
                + MAX_WIDTH
                + " effects in a group, and this model has "
                + width(data));
  }

  /** About how many nodes a row takes. Nested groups are mostly small, which costs more. */
  public static int usualNodes(MixedData data) {
    return (int) Math.pow(13, width(data)) * (new Groups(data).outer < 0 ? 1 : 4);
  }

  /** The number of effects that reach a row. */
  private static int width(MixedData data) {
    return data.terms().stream().mapToInt(RandomTerm::width).sum();
  }

  @Override
  public Sampling sampling() {
    return Sampling.EXACT;
  }

  @Override
  public void begin(SparseVector theta, long stream) {}

  @Override
  public String label(int coordinate) {
    return labels.apply(coordinate);
  }

  @Override
  public Estimate estimate(SparseVector theta, long samples, long stream) {
    long start = System.nanoTime();
    Posterior posterior = posterior(theta.toDense(), true);
    double[] gradient = quadrature.gradient(posterior, theta.indices());
    monitor.charge("gradient", start);
    if (Double.isNaN(lastValue())) {
      Arrays.fill(gradient, Double.NaN);
      return new Estimate(
          new double[][] {gradient},
          0,
          new DenseMetric(new double[0][]),
          1,
          Double.POSITIVE_INFINITY);
    }
    start = System.nanoTime();
    Metric metric =
        PositiveMetric.of(
            quadrature.information(posterior, theta.indices(), monitor::check),
            posterior.totals.curvature);
    monitor.charge("metric", start);
    return new Estimate(new double[][] {gradient}, 0, metric, 0.01, lastValue());
  }

  @Override
  public Scan scan(SparseVector theta, CoordinatePenalty penalty, long samples, long stream) {
    Posterior posterior = posterior(theta.toDense(), true);
    double[] gradient = quadrature.gradient(posterior, Vectors.range(data.dimension()));
    double[] curvatures = new double[gradient.length];
    for (int j = 0; j < data.fixed(); j++) {
      if (Math.abs(gradient[j]) > penalty.slope(j) && Arrays.binarySearch(theta.indices(), j) < 0) {
        // What the other coordinates leave of a column's curvature is unknown, so little is
        // assumed.
        curvatures[j] = 0.01 * centredSquares(data.columns()[j], posterior.variance);
      }
    }
    return Candidates.choose(
        theta, penalty, SparseVector.dense(gradient), new double[gradient.length], curvatures);
  }

  private static double centredSquares(double[] column, double[] weights) {
    double total = 0;
    double sum = 0;
    double squares = 0;
    for (int row = 0; row < column.length; row++) {
      total += weights[row];
      sum += weights[row] * column[row];
      squares += weights[row] * column[row] * column[row];
    }
    return Math.max(squares - sum * sum / total, 1e-8 * squares);
  }

  /**
   * No step more than doubles an effect's standard deviation, or adds more than 1 to a small one.
   */
  @Override
  public double safeFraction(SparseVector theta, double[] step) {
    int first = step.length - entries.length;
    double allowed = 1;
    double largest = 0;
    for (int entry = 0; entry < sizes.length; entry++) {
      allowed = Math.max(allowed, Math.abs(theta.values()[first + entry]) * sizes[entry]);
      largest = Math.max(largest, Math.abs(step[first + entry]) * sizes[entry]);
    }
    return Math.min(
        data.safeFraction(theta.toDense(), theta.with(step).toDense()), allowed / largest);
  }

  @Override
  public SparseVector gradient(SparseVector theta, long samples, long stream) {
    long start = System.nanoTime();
    double[] dense = theta.toDense();
    double[] gradient = new double[dense.length];
    for (int entry = 0; entry < sizes.length; entry++) {
      if (Math.abs(dense[entries[entry]]) * sizes[entry] > RUNAWAY) {
        gradient[entries[entry]] = Double.NaN;
        return SparseVector.dense(gradient);
      }
    }
    gradient = quadrature.gradient(posterior(dense, false), Vectors.range(dense.length));
    if (Double.isNaN(lastValue())) {
      gradient[dense.length - 1] = Double.NaN;
    }
    monitor.charge("gradient", start);
    return SparseVector.dense(gradient);
  }

  @Override
  public double lastValue() {
    return last == null ? Double.NaN : -last.totals.logLikelihood;
  }

  @Override
  public Marginal logLikelihood(double[] theta, double error, long stream) {
    return new Marginal(posterior(theta, false).totals.logLikelihood, 0);
  }

  /** Whether the rule had all the nodes that it wanted at theta. */
  public boolean isAccurate(double[] theta) {
    return !posterior(theta, false).totals.coarse;
  }

  @Override
  public double[][] information(double[] theta, int[] coordinates, long stream) {
    int[] all = Vectors.union(coordinates, entries);
    double[][] whole = quadrature.information(posterior(theta, true), all, monitor::check);
    int[] at = Arrays.stream(coordinates).map(j -> Arrays.binarySearch(all, j)).toArray();
    return Arrays.stream(at)
        .mapToObj(j -> Arrays.stream(at).mapToDouble(k -> whole[j][k]).toArray())
        .toArray(double[][]::new);
  }

  @Override
  public double[] score(double[] theta, double error, long stream) {
    return quadrature.gradient(posterior(theta, true), Vectors.range(theta.length));
  }

  @Override
  public Effects effects(double[] theta, long stream) {
    Posterior posterior = posterior(theta, true);
    int all = width(data);
    double[][] means = new double[data.terms().size()][];
    double[][] sds = new double[means.length][];
    for (int term = 0; term < means.length; term++) {
      int width = data.terms().get(term).width();
      int first = groups.firstEffect[term];
      double[] factor = data.factor(term, theta);
      means[term] = new double[data.terms().get(term).effects()];
      sds[term] = new double[means[term].length];
      for (int at = 0; at < means[term].length; at++) {
        int own = groups.holding(term, at / width) * all + first;
        int row = at % width * width;
        double variance = 0;
        for (int b = 0; b < width; b++) {
          means[term][at] += factor[row + b] * posterior.mean[own + b];
          for (int c = 0; c < width; c++) {
            variance +=
                factor[row + b]
                    * factor[row + c]
                    * posterior.covariance[(own + b) * all + first + c];
          }
        }
        sds[term][at] = Math.sqrt(Math.max(0, variance));
      }
    }
    return new Effects(means, sds);
  }

  private Posterior posterior(double[] theta, boolean curved) {
    if (last == null || (curved && !lastCurved) || !Arrays.equals(theta, lastTheta)) {
      last = quadrature.integrate(theta, curved, monitor::check);
      lastTheta = theta.clone();
      lastCurved = curved;
    }
    return last;
  }

  @Override
  public long firstBatch() {
    return 0;
  }

  @Override
  public double usualSamples(double tolerance) {
    return 0;
  }

  @Override
  public State save() {
    return new State();
  }

  @Override
  public void restore(State state) {}
}
