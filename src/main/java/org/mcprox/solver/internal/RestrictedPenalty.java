package org.mcprox.solver.internal;

import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.penalty.internal.TabulatedPenalty;

/** A penalty on a working set, with its coordinates renumbered from 0. */
public final class RestrictedPenalty extends TabulatedPenalty {
  private RestrictedPenalty(CoordinatePenalty whole, int[] workingSet) {
    super(workingSet.length);
    for (int i = 0; i < workingSet.length; i++) {
      set(i, whole, workingSet[i], 1);
    }
  }

  /** A penalty that couples coordinates is always worked on whole. */
  public static Penalty of(Penalty penalty, int[] workingSet) {
    return penalty instanceof CoordinatePenalty whole
        ? new RestrictedPenalty(whole, workingSet)
        : penalty;
  }
}
