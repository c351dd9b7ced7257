package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import org.mcprox.internal.Streams;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * A model that the search may try.
 *
 * @param start on the model's own working set, for its refit
 * @param forecast the change in the criterion that the quadratic model expects
 * @param doubt about how far that may be from the truth
 */
record Move(SparseVector start, double forecast, double doubt) {
  /** The key of a change of support is the exclusive or of its flips' keys. */
  static long key(int coordinate, boolean added) {
    return Streams.child(added ? 1 : 2, coordinate);
  }

  /** The coordinates that this adds to a refit or drops from it. */
  int[] flips(SparseVector from) {
    return Arrays.stream(Vectors.union(from.indices(), start.indices()))
        .filter(j -> has(from, j) != has(start, j))
        .toArray();
  }

  long key(SparseVector from) {
    return Arrays.stream(flips(from))
        .mapToLong(j -> key(j, has(start, j)))
        .reduce(0, (a, b) -> a ^ b);
  }

  static boolean has(SparseVector refit, int coordinate) {
    return Arrays.binarySearch(refit.indices(), coordinate) >= 0;
  }

  State save() {
    return new State().put("start", start.save()).put("forecast", forecast).put("doubt", doubt);
  }

  static Move restore(State state) {
    return new Move(
        SparseVector.restore(state.child("start")),
        state.number("forecast"),
        state.number("doubt"));
  }
}
