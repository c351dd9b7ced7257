package org.mcprox.fit.internal.selection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.mcprox.fit.internal.Run;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * What one quadratic model suggests.
 *
 * @param moves in the order to try them: the whole descent, shorter parts of it, and single steps
 * @param settled whether the descent's steps are all near-ties, so that it needs no check
 * @param end where the descent ends, which may be where it began
 * @param closeAtStart the moves that change the criterion by less than {@link #CLOSE}
 */
record Plan(
    List<Move> moves, boolean settled, Move end, List<Tie> closeAtStart, List<Tie> closeAtEnd) {
  /** A smaller difference is "not worth more than a bare mention" (Kass and Raftery, 1995). */
  static final double CLOSE = 2;

  /** Steps that gain less than this are within the noise of a sampled model. */
  private static final double NEAR_TIE = 1;

  /** How many steps that are expected to gain are tried singly, however dear refits are. */
  private static final int LEAST_TRIALS = 6;

  private static final double LEAST_GAIN = 1e-4;

  /** Coordinates whose flip would change the criterion by little. */
  @SuppressWarnings("ArrayRecordComponent")
  record Tie(int[] coordinates, double change) {}

  /** Descends the landscape, which is left at the end. */
  static Plan of(Landscape landscape, Expansion expansion, Terms terms, int trials, Run run) {
    Planner planner = new Planner(landscape, expansion, terms, run);
    double window = trials == 0 ? CLOSE : CLOSE + 2 * expansion.roughness() * landscape.price();
    List<Landscape.Flips> near = landscape.around(window, run.backend().workers());
    List<Move> steps =
        near.stream()
            .filter(flips -> flips.change() < (trials == 0 ? 0 : 1.5 * landscape.doubt(flips)))
            .limit(LEAST_TRIALS + (long) trials)
            .map(flips -> planner.move(flips.terms(), flips.change(), landscape.doubt(flips)))
            .toList();
    List<Tie> closeAtStart = planner.ties(near);
    List<Landscape.Flips> last = planner.descend(near);
    Move end = planner.move(new int[0], planner.change, planner.doubt);
    List<Move> moves = new ArrayList<>(planner.steps > 1 ? List.of(end) : List.of());
    Collections.reverse(planner.parts);
    planner.parts.stream().filter(part -> part.forecast() > end.forecast()).forEach(moves::add);
    moves.addAll(steps);
    return new Plan(moves, planner.largest < NEAR_TIE, end, closeAtStart, planner.ties(last));
  }

  State save() {
    return new State()
        .putChildren("moves", moves.stream().map(Move::save).toList())
        .put("settled", settled)
        .put("end", end.save())
        .putChildren("closeAtStart", save(closeAtStart))
        .putChildren("closeAtEnd", save(closeAtEnd));
  }

  private static List<State> save(List<Tie> ties) {
    return ties.stream()
        .map(tie -> new State().put("coordinates", tie.coordinates()).put("change", tie.change()))
        .toList();
  }

  static Plan restore(State state) {
    return new Plan(
        state.children("moves").stream().map(Move::restore).toList(),
        state.flag("settled"),
        Move.restore(state.child("end")),
        ties(state.children("closeAtStart")),
        ties(state.children("closeAtEnd")));
  }

  private static List<Tie> ties(List<State> saved) {
    return saved.stream()
        .map(tie -> new Tie(tie.ints("coordinates"), tie.number("change")))
        .toList();
  }

  /** A descent in progress. */
  private static final class Planner {
    /** Its state after 3, 9, 27 ... steps. */
    final List<Move> parts = new ArrayList<>();

    int steps;
    double change;
    double doubt;
    double largest;
    private final Landscape landscape;
    private final Expansion expansion;
    private final Terms terms;
    private final Run run;
    private int nextPart = 3;

    Planner(Landscape landscape, Expansion expansion, Terms terms, Run run) {
      this.landscape = landscape;
      this.expansion = expansion;
      this.terms = terms;
      this.run = run;
    }

    /** Returns the moves around the end. Surprises can make a cycle, so the steps are bounded. */
    List<Landscape.Flips> descend(List<Landscape.Flips> first) {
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
        around = landscape.around(CLOSE, run.backend().workers());
      }
      return around;
    }

    private static boolean gains(List<Landscape.Flips> sorted) {
      return !sorted.isEmpty() && sorted.get(0).change() < -LEAST_GAIN;
    }

    private void take(Landscape.Flips flips) {
      if (flips.change() < -LEAST_GAIN) {
        run.monitor().check();
        change += flips.change();
        doubt = Math.hypot(doubt, landscape.doubt(flips));
        largest = Math.max(largest, -flips.change());
        landscape.make(flips.terms());
        if (++steps == nextPart) {
          parts.add(move(new int[0], change, doubt));
          nextPart *= 3;
        }
      }
    }

    Move move(int[] flips, double forecast, double uncertainty) {
      SparseVector point = expansion.point();
      double[] values = landscape.quadratic.valuesAfter(flips);
      int[] support = terms.free(point.with(values)).indices();
      double[] step = Vectors.minus(values, point.values());
      double[] start = point.values().clone();
      Vectors.add(start, expansion.safeFraction().applyAsDouble(step), step);
      return new Move(point.with(start).on(support), forecast, uncertainty);
    }

    List<Tie> ties(List<Landscape.Flips> around) {
      int[] coordinates = expansion.point().indices();
      return around.stream()
          .filter(flips -> flips.change() < CLOSE)
          .map(
              flips ->
                  new Tie(
                      Arrays.stream(flips.terms())
                          .map(term -> coordinates[term])
                          .sorted()
                          .toArray(),
                      flips.change()))
          .toList();
    }
  }
}
