package org.mcprox.solver.internal;

import org.jspecify.annotations.Nullable;

/** A solver's state, which {@link Driver} steps until it ends or must stop. */
public interface Iteration {
  /** What a stop inside {@link #step} does to the state, and so when it must be saved. */
  enum Saving {
    /** It is left torn, and steps are long: it is copied before each. */
    BEFORE_EACH_STEP,
    /** It is left torn, but steps are short: the last checkpoint will do. */
    WHEN_DUE,
    /** It is left whole, and is too large to copy: it is saved after the stop. */
    AFTER_A_STOP
  }

  Saving saving();

  /** Makes the chains, and takes up what {@link #save} once gave, if the stage is resuming. */
  default void begin(long stream, @Nullable State progress) {}

  /** Returns null to go on. */
  @Nullable Ending step(long stream);

  /** All that later steps depend on. */
  State save();

  /** The stage's result. No step follows. */
  State result(Ending ending);
}
