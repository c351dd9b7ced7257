package org.mcprox.solver.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** What the solver needs of a group lasso: see {@link CoordinatePenalty#groupOf}. */
public final class Groups {
  private static final int NEWTON_STEPS = 50;

  private Groups() {}

  /** For each group among these coordinates, the positions of its members. */
  public static int[][] among(IntUnaryOperator groupOf, int[] coordinates) {
    Map<Integer, IntStream.Builder> members = new LinkedHashMap<>();
    for (int at = 0; at < coordinates.length; at++) {
      int group = groupOf.applyAsInt(coordinates[at]);
      if (group >= 0) {
        members.computeIfAbsent(group, unused -> IntStream.builder()).add(at);
      }
    }
    return members.values().stream().map(each -> each.build().toArray()).toArray(int[][]::new);
  }

  public static double norm(double[] values, int[] members) {
    double squares = 0;
    for (int member : members) {
      squares += values[member] * values[member];
    }
    return Math.sqrt(squares);
  }

  /** Each value's size, which for a member is its group's norm. */
  public static double[] sizes(double[] values, int[][] groups) {
    double[] sizes = new double[values.length];
    for (int at = 0; at < sizes.length; at++) {
      sizes[at] = Math.abs(values[at]);
    }
    for (int[] members : groups) {
      double norm = norm(values, members);
      for (int member : members) {
        sizes[member] = norm;
      }
    }
    return sizes;
  }

  /** The x that minimizes the sum of curvature x^2 / 2 - pull x, plus the slope times its norm. */
  public static double[] minimize(double[] pulls, double[] curvatures, double slope) {
    double[] x = new double[pulls.length];
    if (!(Vectors.dot(pulls, pulls) > slope * slope)) {
      return x;
    }
    // Newton's method on a concave function of the norm rises to its root from zero.
    double norm = 0;
    for (int step = 0; step < NEWTON_STEPS && slope > 0; step++) {
      double squares = 0;
      double fall = 0;
      for (int at = 0; at < x.length; at++) {
        double inverse = 1 / (curvatures[at] * norm + slope);
        double square = pulls[at] * inverse * pulls[at] * inverse;
        squares += square;
        fall += square * curvatures[at] * inverse;
      }
      double change = squares * (Math.sqrt(squares) - 1) / fall;
      norm += change;
      if (!(change > 1e-12 * norm)) {
        break;
      }
    }
    for (int at = 0; at < x.length; at++) {
      x[at] = pulls[at] / (curvatures[at] + (slope > 0 ? slope / norm : 0));
    }
    return x;
  }
}
