package org.mcprox.solver.internal;

import org.mcprox.solver.Status;

/**
 * The end of one minimization.
 *
 * @param gap the estimated excess of the objective over its minimum, or NaN
 */
public record Solution(SparseVector theta, Status status, String verdict, double gap) {
  public State save() {
    return new State()
        .put("theta", theta.save())
        .put("status", status.name())
        .put("verdict", verdict)
        .put("gap", gap);
  }

  public static Solution restore(State state) {
    return new Solution(
        SparseVector.restore(state.child("theta")),
        Status.valueOf(state.text("status")),
        state.text("verdict"),
        state.number("gap"));
  }
}
