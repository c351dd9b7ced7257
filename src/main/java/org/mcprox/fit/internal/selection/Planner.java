package org.mcprox.fit.internal.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.mcprox.internal.Stops;
import org.mcprox.internal.Workers;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** Descends one landscape, which it leaves at the end of its descent. */
final class Planner {
  /** Steps that gain less than this are within the noise of a sampled model. */
  private static final double NEAR_TIE = 1;

  /** How many steps that are expected to gain are tried singly, however dear refits are. */
  private static final int LEAST_TRIALS = 6;

  private static final double LEAST_GAIN = 1e-4;

  /** A generous model takes in each term that gains this share of the price. */
  private static final double GENEROUS = 0.3;

  private static final int MOST_GENEROUS = 25;

  private final Landscape landscape;
  private final Expansion expansion;
  private final Terms terms;
  private final Workers workers;

  /** The descent after ... 27, 9 and 3 steps. */
  private final List<Move> parts = new ArrayList<>();

  private int nextPart = 3;
  private boolean rough;
  private int steps;
  private double change;
  private double doubt;
  private double largest;

  /** The share of its step that the latest move took. */
  private double fraction;

  Planner(Landscape landscape, Expansion expansion, Terms terms, Workers workers) {
    this.landscape = landscape;
    this.expansion = expansion;
    this.terms = terms;
    this.workers = workers;
  }

  /**
   * With trials to spend, it also proposes steps that may gain though they are not expected to.
   *
   * @param rough whether to flip single terms only, as will do when a finer plan follows
   */
  Plan plan(int trials, boolean rough) {
    this.rough = rough;
    double window =
        trials == 0 ? Plan.CLOSE : Plan.CLOSE + 2 * expansion.roughness() * landscape.price();
    List<Landscape.Flips> near = around(window);
    List<Move> singly =
        near.stream()
            .filter(flips -> flips.change() < (trials == 0 ? 0 : 1.5 * landscape.doubt(flips)))
            .limit(LEAST_TRIALS + (long) trials)
            .map(flips -> move(flips.terms(), flips.change(), landscape.doubt(flips)))
            .toList();
    List<Plan.Tie> closeAtStart = ties(near);
    List<Plan.Tie> closeAtEnd = ties(descend(near));
    Move end = move(new int[0], change, doubt);
    List<Move> moves = new ArrayList<>(steps > 1 ? List.of(end) : List.of());
    parts.stream().filter(part -> part.forecast() > end.forecast()).forEach(moves::add);
    moves.addAll(singly);
    return new Plan(moves, largest < NEAR_TIE, fraction == 1, end, closeAtStart, closeAtEnd);
  }

  /** Where the descent ends, with nothing else of a plan. */
  Move end(boolean singly) {
    rough = singly;
    descend(around(0));
    return move(new int[0], change, doubt);
  }

  /** A model with too many terms, from which a search can find what only pays together. */
  Move generous() {
    for (int added = 0; added < MOST_GENEROUS; added++) {
      Optional<Landscape.Flips> best =
          landscape.singles((1 - GENEROUS) * landscape.price()).stream()
              .filter(flips -> !landscape.quadratic.isIn(flips.terms()[0]))
              .findFirst();
      if (best.isEmpty()) {
        break;
      }
      landscape.make(best.get().terms());
    }
    return move(new int[0], 0, Double.POSITIVE_INFINITY);
  }

  /** Returns the moves around the end. Surprises can make a cycle, so the steps are bounded. */
  private List<Landscape.Flips> descend(List<Landscape.Flips> first) {
    int most = 4 * expansion.point().size();
    List<Landscape.Flips> around = first;
    while (gains(around) && steps < most) {
      int before = steps;
      List<Landscape.Flips> singles = landscape.singles(-LEAST_GAIN);
      if (singles.isEmpty() || !landscape.quadratic.isCoupled()) {
        around.stream()
            .filter(flips -> flips.change() < 0)
            .forEach(flips -> take(landscape.again(flips.terms())));
        singles = landscape.singles(-LEAST_GAIN);
      }
      for (; gains(singles) && steps < most; singles = landscape.singles(-LEAST_GAIN)) {
        take(singles.get(0));
      }
      if (steps == before) {
        break;
      }
      around = around(Plan.CLOSE);
    }
    return around;
  }

  private List<Landscape.Flips> around(double limit) {
    return rough ? landscape.singles(limit) : new Neighbours(landscape).below(limit, workers);
  }

  private static boolean gains(List<Landscape.Flips> sorted) {
    return !sorted.isEmpty() && sorted.get(0).change() < -LEAST_GAIN;
  }

  private void take(Landscape.Flips flips) {
    if (flips.change() < -LEAST_GAIN) {
      Stops.check();
      change += flips.change();
      doubt = Math.hypot(doubt, landscape.doubt(flips));
      largest = Math.max(largest, -flips.change());
      landscape.make(flips.terms());
      if (++steps == nextPart) {
        parts.add(0, move(new int[0], change, doubt));
        nextPart *= 3;
      }
    }
  }

  private Move move(int[] flips, double forecast, double uncertainty) {
    SparseVector point = expansion.point();
    double[] values = landscape.quadratic.valuesAfter(flips);
    double[] step = Vectors.minus(values, point.values());
    double[] start = point.values().clone();
    fraction = expansion.safeFraction().applyAsDouble(step);
    Vectors.add(start, fraction, step);
    return new Move(
        point.with(start).on(terms.free(point.with(values)).indices()), forecast, uncertainty);
  }

  private List<Plan.Tie> ties(List<Landscape.Flips> around) {
    int[] coordinates = expansion.point().indices();
    return around.stream()
        .filter(flips -> flips.change() < Plan.CLOSE)
        .map(
            flips ->
                new Plan.Tie(
                    Arrays.stream(flips.terms()).map(term -> coordinates[term]).sorted().toArray(),
                    flips.change()))
        .toList();
  }
}
