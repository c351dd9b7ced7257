package org.mcprox.solver.internal;

import org.mcprox.solver.Status;

/**
 * How a solve ended.
 *
 * @param verdict in the words of {@link org.mcprox.solver.Outcome#verdict}
 */
public record Ending(Status status, String verdict) {
  public State save() {
    return new State().put("status", status.name()).put("verdict", verdict);
  }

  public static Ending restore(State state) {
    return new Ending(Status.valueOf(state.text("status")), state.text("verdict"));
  }
}
