package org.mcprox.penalty.internal;

/** The proximal operator of a Euclidean norm, as the factor that it multiplies a block by. */
public final class GroupThreshold {
  private GroupThreshold() {}

  /** For a block of this norm, where {@code threshold} is the step times lambda. */
  public static double factor(double norm, double threshold) {
    return norm <= threshold ? 0 : 1 - threshold / norm;
  }
}
