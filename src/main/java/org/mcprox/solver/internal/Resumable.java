package org.mcprox.solver.internal;

/** Something that changes as a run goes, and that a checkpoint must therefore hold. */
public interface Resumable {
  /** All that later results depend on. It must not change afterwards: copy what is overwritten. */
  State save();

  void restore(State state);
}
