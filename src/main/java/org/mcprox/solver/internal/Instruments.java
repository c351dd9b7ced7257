package org.mcprox.solver.internal;

import org.mcprox.solver.Progress;
import org.mcprox.solver.ProgressListener;

/** A listener that also sees what experiments and benchmarks need. The monitor looks for it. */
public interface Instruments extends ProgressListener {
  /** The iterate that {@code progress} describes, in the model's own layout. */
  default void onIterate(Progress progress, SparseVector theta) {}

  /** Time just spent in a phase, such as "gradient", "metric", "step" or "scan". */
  default void onPhase(String phase, long nanos) {}
}
