package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * The coordinates of a model that selection may keep or drop.
 *
 * @param always the others, which every refit estimates; ascending
 * @param candidates how many terms there are
 * @param names a coordinate's name, which must not depend on the order of the data's columns
 * @param groupOf the first coordinate of a term that has several, and else -1; under a hierarchy,
 *     of every term
 */
@SuppressWarnings("ArrayRecordComponent")
public record Terms(
    int[] always,
    long candidates,
    double observations,
    IntFunction<String> names,
    IntUnaryOperator groupOf,
    Hierarchy hierarchy) {
  /** Whether the coordinate stands for its term. */
  boolean leads(int coordinate) {
    int group = groupOf.applyAsInt(coordinate);
    return group < 0 || group == coordinate;
  }

  /** The parameters of a refit beyond one for each term. */
  int followers(SparseVector refit) {
    return (int) Arrays.stream(refit.indices()).filter(j -> !leads(j)).count();
  }

  boolean isTerm(int coordinate) {
    return Arrays.binarySearch(always, coordinate) < 0;
  }

  /** Theta on the coordinates that its refit estimates. */
  public SparseVector free(SparseVector theta) {
    return theta.on(Vectors.union(hierarchy.close(theta.support()), always));
  }

  /** The terms in a refit's working set. */
  int count(SparseVector refit) {
    return refit.size() - always.length - followers(refit);
  }
}
