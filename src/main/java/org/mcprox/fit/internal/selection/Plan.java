package org.mcprox.fit.internal.selection;

import java.util.List;
import org.mcprox.solver.internal.State;

/**
 * What one quadratic model suggests.
 *
 * @param moves in the order to try them: the whole descent, shorter parts of it, and single steps
 * @param settled whether the descent's steps are all near-ties
 * @param safe whether the descent is short enough for its end to need no refit
 * @param end where the descent ends, which may be where it began
 * @param closeAtStart the moves that change the criterion by less than {@link #CLOSE}
 */
record Plan(
    List<Move> moves,
    boolean settled,
    boolean safe,
    Move end,
    List<Tie> closeAtStart,
    List<Tie> closeAtEnd) {
  /** A smaller difference is "not worth more than a bare mention" (Kass and Raftery, 1995). */
  static final double CLOSE = 2;

  /** Coordinates whose flip would change the criterion by little. */
  @SuppressWarnings("ArrayRecordComponent")
  record Tie(int[] coordinates, double change) {}

  State save() {
    return new State()
        .putChildren("moves", moves.stream().map(Move::save).toList())
        .put("settled", settled)
        .put("safe", safe)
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
        state.flag("safe"),
        Move.restore(state.child("end")),
        ties(state.children("closeAtStart")),
        ties(state.children("closeAtEnd")));
  }

  private static List<Tie> ties(List<State> saved) {
    return saved.stream()
        .map(tie -> new Tie(tie.ints("coordinates"), tie.number("change")))
        .toList();
  }
}
