package org.mcprox.network.internal.likelihood;

import org.mcprox.backend.internal.Pairs;
import org.mcprox.fit.internal.selection.Expansion;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.data.Separation;
import org.mcprox.network.internal.metric.MetricBuilder;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.Metric;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** The quadratic model on which selection searches among a network's edges. */
public final class Expansions {
  /** Up to this many pairs, all are candidates. */
  private static final int ALL_PAIRS = 1000;

  /** The bits that a full matrix may count: samples times the square of its size. */
  private static final double COUNTED = 5e10;

  private static final int LEAST_SAMPLES = 16_384;
  private static final int MOST_SAMPLES = 131_072;

  private Expansions() {}

  /** See {@link Likelihood#expand}. */
  public static Expansion of(
      NetworkObjective problem,
      Workers workers,
      SparseVector refit,
      double price,
      double error,
      long stream) {
    Layout layout = problem.layout;
    Observations observations = problem.observations;
    problem.begin(refit, Streams.child(stream, 0));
    SparseVector point = refit.on(candidates(problem, refit, price, Streams.child(stream, 1)));
    double[] gradient =
        problem.gradientAt(point, (long) problem.usualSamples(error), Streams.child(stream, 2));
    long start = System.nanoTime();
    MetricBuilder builder = new MetricBuilder(layout, observations, point);
    double affordable =
        builder.isDense()
            ? Math.min(COUNTED / point.size() / point.size(), 120 / (error * error))
            : 0;
    double wanted =
        Math.max(
            Math.max(LEAST_SAMPLES, builder.isDense() ? 10.0 * point.size() : 0),
            Math.min(MOST_SAMPLES, affordable));
    Snapshots snapshots = new Snapshots(layout.sites, layout.states, Snapshots.roundUp(wanted));
    problem.draw(refit, snapshots, Streams.child(stream, 3));
    // What k statistics leave of another's variance in n samples is short by k / n.
    double factor = builder.isDense() ? 1 / (1 - (double) refit.size() / snapshots.samples()) : 1;
    Metric metric = builder.build(snapshots, factor, workers);
    problem.monitor.charge("metric", start);
    Pairs pairs = layout.pairsOf(point.indices());
    return new Expansion(
        point,
        gradient,
        metric,
        1 / Math.sqrt(observations.total) + observations.missingShare(),
        i ->
            i < pairs.size()
                ? Separation.rooms(layout, observations, pairs.low()[i], pairs.high()[i])
                : new double[0],
        step -> problem.safeFraction(point, step));
  }

  private static int[] candidates(
      NetworkObjective problem, SparseVector refit, double price, long stream) {
    Layout layout = problem.layout;
    int[] others = Vectors.union(refit.indices(), layout.fieldCoordinates());
    if (layout.pairs <= ALL_PAIRS) {
      return Vectors.union(others, problem.observations.seenPairs());
    }
    // About as many pairs as there is room for reach this squared z-score by chance.
    double chance = 2 * Math.log((double) layout.pairs / problem.room(refit));
    double level = Math.max(1, Math.min(chance, 0.8 * price)) * problem.observations.total;
    PairVariances variances = new PairVariances(layout, problem.observations);
    CoordinatePenalty bounds =
        pair -> {
          if (pair >= layout.pairs || problem.observations.isUnseen(pair)) {
            return CoordinatePenalty.OUT_OF_REACH;
          }
          int high = (int) ((1 + Math.sqrt(1 + 8.0 * pair)) / 2);
          return Math.sqrt(level * variances.of(pair - Pairs.count(high), high));
        };
    long start = System.nanoTime();
    int[] found = problem.scan(refit, bounds, 4 * problem.firstBatch(), stream).workingSet();
    problem.monitor.charge("scan", start);
    return Vectors.union(others, found);
  }
}
