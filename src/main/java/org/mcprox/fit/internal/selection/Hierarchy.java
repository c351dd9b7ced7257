package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import org.mcprox.solver.internal.Vectors;

/** Which coordinates a model may have only together with others. */
@FunctionalInterface
public interface Hierarchy {
  /** Every coordinate may stand alone. */
  Hierarchy FLAT = coordinate -> new int[0];

  /** All that a coordinate needs, directly or not: its own term's coordinates, and its margins'. */
  int[] needs(int coordinate);

  /** These ascending coordinates with all that they need. */
  default int[] close(int[] coordinates) {
    return isFlat()
        ? coordinates
        : Vectors.union(
            coordinates,
            Arrays.stream(coordinates)
                .flatMap(j -> Arrays.stream(needs(j)))
                .sorted()
                .distinct()
                .toArray());
  }

  default boolean isFlat() {
    return equals(FLAT);
  }
}
