package org.mcprox.solver.internal.blocks;

import org.mcprox.solver.Status;
import org.mcprox.solver.internal.State;

/**
 * The end of a minimization over blocks of floats.
 *
 * @param error the estimated root mean square distance to the minimum in standard errors, or NaN
 */
@SuppressWarnings("ArrayRecordComponent")
public record BlockSolution(float[] theta, Status status, String verdict, double error) {
  State save() {
    return new State()
        .put("theta", theta)
        .put("status", status.name())
        .put("verdict", verdict)
        .put("error", error);
  }

  static BlockSolution restore(State state) {
    return new BlockSolution(
        state.floats("theta"),
        Status.valueOf(state.text("status")),
        state.text("verdict"),
        state.number("error"));
  }
}
