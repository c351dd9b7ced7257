package org.mcprox.solver.internal;

import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;

/** A penalty on a working set, with its coordinates renumbered from 0. */
record RestrictedPenalty(double[] slopes, double[] ridges, double[] lowers, double[] uppers)
    implements CoordinatePenalty {
  /** A penalty that couples coordinates is always worked on whole. */
  static Penalty of(Penalty penalty, int[] workingSet) {
    if (!(penalty instanceof CoordinatePenalty whole)) {
      return penalty;
    }
    int size = workingSet.length;
    RestrictedPenalty part =
        new RestrictedPenalty(
            new double[size], new double[size], new double[size], new double[size]);
    for (int i = 0; i < size; i++) {
      part.slopes[i] = whole.slope(workingSet[i]);
      part.ridges[i] = whole.ridge(workingSet[i]);
      part.lowers[i] = whole.lower(workingSet[i]);
      part.uppers[i] = whole.upper(workingSet[i]);
    }
    return part;
  }

  @Override
  public double slope(int coordinate) {
    return slopes[coordinate];
  }

  @Override
  public double ridge(int coordinate) {
    return ridges[coordinate];
  }

  @Override
  public double lower(int coordinate) {
    return lowers[coordinate];
  }

  @Override
  public double upper(int coordinate) {
    return uppers[coordinate];
  }
}
