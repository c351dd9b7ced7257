package org.mcprox.solver.internal.blocks;

import org.mcprox.solver.internal.Ending;
import org.mcprox.solver.internal.State;

/**
 * The end of a minimization over blocks of floats.
 *
 * @param error the estimated root mean square distance to the minimum in standard errors, or NaN
 */
@SuppressWarnings("ArrayRecordComponent")
public record BlockSolution(float[] theta, Ending ending, double error) {
  State save() {
    return ending.save().put("theta", theta).put("error", error);
  }

  static BlockSolution restore(State state) {
    return new BlockSolution(state.floats("theta"), Ending.restore(state), state.number("error"));
  }
}
