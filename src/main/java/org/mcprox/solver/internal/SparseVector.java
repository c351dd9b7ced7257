package org.mcprox.solver.internal;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A vector that is zero outside some coordinates, its working set. The arrays are shared, and are
 * never changed.
 *
 * @param indices ascending
 * @param values in step with the indices; zeros are allowed
 */
public record SparseVector(int dimension, int[] indices, double[] values) implements Serializable {
  /** With every coordinate in the working set. */
  public static SparseVector dense(double[] values) {
    return new SparseVector(values.length, Vectors.range(values.length), values);
  }

  public int size() {
    return indices.length;
  }

  public double get(int coordinate) {
    int at = Arrays.binarySearch(indices, coordinate);
    return at < 0 ? 0 : values[at];
  }

  public SparseVector with(double[] newValues) {
    return new SparseVector(dimension, indices, newValues);
  }

  /** On another working set. A value outside it is dropped. */
  public SparseVector on(int[] workingSet) {
    double[] moved = new double[workingSet.length];
    for (int i = 0, from = 0; i < workingSet.length; i++) {
      while (from < indices.length && indices[from] < workingSet[i]) {
        from++;
      }
      moved[i] = from < indices.length && indices[from] == workingSet[i] ? values[from] : 0;
    }
    return new SparseVector(dimension, workingSet, moved);
  }

  /** The coordinates that are not zero. */
  public int[] support() {
    int[] support = new int[Vectors.nonZeros(values)];
    for (int i = 0, next = 0; i < indices.length; i++) {
      if (values[i] != 0) {
        support[next++] = indices[i];
      }
    }
    return support;
  }

  public double[] toDense() {
    double[] dense = new double[dimension];
    for (int i = 0; i < indices.length; i++) {
      dense[indices[i]] = values[i];
    }
    return dense;
  }

  public State save() {
    return new State().put("dimension", dimension).put("indices", indices).put("values", values);
  }

  public static SparseVector restore(State state) {
    return new SparseVector(
        (int) state.whole("dimension"), state.ints("indices"), state.doubles("values"));
  }
}
