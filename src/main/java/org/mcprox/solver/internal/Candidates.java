package org.mcprox.solver.internal;

import java.util.Arrays;
import org.mcprox.penalty.internal.CoordinatePenalty;

/** Picks a working set from a gradient over all coordinates. */
public final class Candidates {
  /** A zero whose gradient is this share of its threshold may well leave zero later. */
  private static final double NEAR = 0.8;

  private static final double NOISE_MARGIN = 3;
  private static final int LEAST_ROOM = 64;

  private Candidates() {}

  /**
   * Keeps the non-zeros and the unpenalized, and adds the zeros that are nearest to moving: no more
   * of them than there are non-zeros, or 64.
   *
   * @param gradient on all coordinates, or on any that include theta's non-zeros and all candidates
   * @param errors the gradient's standard errors, in step with its values
   * @param curvatures roughly the Hessian's diagonal, in step too
   */
  public static CurvedProblem.Scan choose(
      SparseVector theta,
      CoordinatePenalty penalty,
      SparseVector gradient,
      double[] errors,
      double[] curvatures) {
    return choose(
        theta,
        penalty,
        gradient,
        errors,
        curvatures,
        Math.max(LEAST_ROOM, Vectors.nonZeros(theta.values())));
  }

  /** As above, with room for so many zeros. */
  public static CurvedProblem.Scan choose(
      SparseVector theta,
      CoordinatePenalty penalty,
      SparseVector gradient,
      double[] errors,
      double[] curvatures,
      int room) {
    int[] indices = gradient.indices();
    int[][] groups = Groups.among(penalty::groupOf, indices);
    double[] values = Groups.sizes(theta.on(indices).values(), groups);
    double[] sizes = Groups.sizes(gradient.values(), groups);
    double[] margins = margins(errors, groups);
    double[] nearness = new double[indices.length];
    double gain = 0;
    int kept = 0;
    for (int i = 0; i < indices.length; i++) {
      double size = sizes[i];
      double slope = penalty.slope(indices[i]);
      boolean always = values[i] != 0 || slope == 0;
      nearness[i] = always ? Double.POSITIVE_INFINITY : (size + margins[i]) / slope;
      kept += always ? 1 : 0;
      double excess = size - margins[i] - slope;
      if (excess > 0 && Arrays.binarySearch(theta.indices(), indices[i]) < 0) {
        double curvature = Math.max(curvatures[i], Double.MIN_NORMAL);
        int group = penalty.groupOf(indices[i]);
        boolean canMove =
            group < 0
                ? penalty.proxOf(indices[i], -gradient.values()[i], 1) != 0
                : group == indices[i];
        gain += canMove ? excess * excess / (2 * curvature) : 0;
      }
    }
    double[] sorted = nearness.clone();
    Arrays.sort(sorted);
    long cut = (long) sorted.length - kept - room;
    double least = Math.max(NEAR, cut > 0 ? sorted[(int) cut] : 0);
    int[] chosen = new int[indices.length];
    int size = 0;
    for (int i = 0; i < indices.length; i++) {
      if (nearness[i] >= least) {
        chosen[size++] = indices[i];
      }
    }
    return new CurvedProblem.Scan(Arrays.copyOf(chosen, size), gain);
  }

  /** How much noise may add to each size. To a norm it adds a bias too. */
  public static double[] margins(double[] errors, int[][] groups) {
    double[] margins = new double[errors.length];
    Vectors.add(margins, NOISE_MARGIN, errors);
    for (int[] members : groups) {
      double margin =
          Groups.norm(errors, members) * (1 + (NOISE_MARGIN - 1) / Math.sqrt(members.length));
      for (int member : members) {
        margins[member] = margin;
      }
    }
    return margins;
  }
}
