package org.mcprox.network.internal.likelihood;

import org.mcprox.backend.internal.Pairs;
import org.mcprox.fit.internal.selection.Expansion;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.data.Separation;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** The quadratic model on which selection searches among a network's edges. */
public final class Expansions {
  /** Up to this many pairs, all are candidates. */
  private static final int ALL_PAIRS = 1000;

  private Expansions() {}

  /** See {@link Likelihood#expand}. */
  public static Expansion of(
      NetworkObjective problem, SparseVector refit, double price, double error, long stream) {

    Layout layout = problem.layout;
    Observations observations = problem.observations;
    problem.begin(refit, Streams.child(stream, 0));
    SparseVector point = refit.on(candidates(problem, refit, price, Streams.child(stream, 1)));
    NetworkObjective.Curve curve =
        problem.curveAt(point, refit.size(), error, Streams.child(stream, 2));
    Pairs pairs = layout.pairsOf(point.indices());
    return new Expansion(
        point,
        curve.gradient(),
        curve.metric(),
        curve.blur(),
        1 / Math.sqrt(observations.total) + observations.missingShare(),
        i ->
            i < pairs.size() && !layout.family.interaction().hasScores()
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
    int room = problem.wideRoom(refit);
    // About as many pairs as there is room for reach this squared z-score by chance.
    double chance = 2 * Math.log((double) layout.pairs / room);
    double level = Math.max(1, Math.min(chance, 0.8 * price)) * problem.observations.total;
    CoordinatePenalty bounds =
        new Bounds(problem, new PairVariances(layout, problem.observations), level);
    long start = System.nanoTime();
    int[] found =
        problem
            .scan(
                refit,
                bounds,
                (layout.pairs <= EdgeScan.FEW_PAIRS ? 40 : 4) * problem.firstBatch(),
                room,
                stream)
            .workingSet();
    problem.monitor.charge("scan", start);
    return Vectors.union(others, found);
  }

  /**
   * The gradients at which an edge's squared z-score reaches a level, for each of its parameters.
   */
  private record Bounds(NetworkObjective problem, PairVariances variances, double level)
      implements CoordinatePenalty {
    @Override
    public double slope(int pair) {
      if (pair >= problem.layout.pairs || problem.observations.isUnseen(pair)) {
        return OUT_OF_REACH;
      }
      int first = groupOf(pair) < 0 ? pair : groupOf(pair);
      return Math.sqrt(
          level
              * problem.layout.width(pair)
              * variances.of(Pairs.lowOf(first), Pairs.highOf(first)));
    }

    @Override
    public int groupOf(int coordinate) {
      return problem.layout.groupOf(coordinate);
    }
  }
}
