package org.mcprox.solver.internal;

import java.util.Arrays;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.penalty.internal.TabulatedPenalty;

/** A penalty on a working set, with its coordinates renumbered from 0. */
public final class RestrictedPenalty extends TabulatedPenalty {
  private final int[][] groups;
  private final int[] groupOf;

  private RestrictedPenalty(CoordinatePenalty whole, int[] workingSet) {
    super(workingSet.length);
    for (int i = 0; i < workingSet.length; i++) {
      set(i, whole, workingSet[i], 1);
    }
    groups = Groups.among(whole::groupOf, workingSet);
    groupOf = new int[workingSet.length];
    Arrays.fill(groupOf, -1);
    for (int[] members : groups) {
      for (int member : members) {
        groupOf[member] = members[0];
      }
    }
  }

  /** A penalty that couples coordinates is always worked on whole. */
  public static Penalty of(Penalty penalty, int[] workingSet) {
    return penalty instanceof CoordinatePenalty whole
        ? new RestrictedPenalty(whole, workingSet)
        : penalty;
  }

  @Override
  public int groupOf(int coordinate) {
    return groupOf[coordinate];
  }

  @Override
  public int[][] groups() {
    return groups;
  }

  @Override
  public double value(double[] theta) {
    double sum = super.value(theta);
    for (int[] members : groups) {
      double sizes = Arrays.stream(members).mapToDouble(member -> Math.abs(theta[member])).sum();
      sum += slope(members[0]) * (Groups.norm(theta, members) - sizes);
    }
    return sum;
  }
}
