package org.mcprox.backend.internal;

import java.io.Serializable;

/**
 * The symmetric function B(a, b) that an edge's weight multiplies.
 *
 * @param table B, row by row, whatever the kind
 */
public record Interaction(Kind kind, int states, double[] table) implements Serializable {
  /** The forms that have kernels of their own. */
  public enum Kind {
    ISING,
    POTTS,
    TABLE
  }

  /** B = ab on the states 0 and 1. */
  public static Interaction ising() {
    return new Interaction(Kind.ISING, 2, new double[] {0, 0, 0, 1});
  }

  /** B = 1 where the states agree. */
  public static Interaction potts(int states) {
    double[] table = new double[states * states];
    for (int state = 0; state < states; state++) {
      table[state * states + state] = 1;
    }
    return new Interaction(Kind.POTTS, states, table);
  }

  public double between(int a, int b) {
    return table[a * states + b];
  }
}
