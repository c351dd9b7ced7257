package org.mcprox.network.internal.model;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Interaction;

/**
 * The kind of network to fit.
 *
 * @param name "ising", "potts", "ordinal" or "general"
 * @param fieldShape B0, whose multiple is each node's field; null for free fields, empty for none
 */
public record Family(
    String name, Interaction interaction, double @Nullable [] fieldShape, boolean penalizesFields)
    implements Serializable {
  /** Only the general model has a table of its own. */
  public static Interaction interactionOf(String name, int states, double @Nullable [] table) {
    if (table != null) {
      return new Interaction(Interaction.Kind.TABLE, states, table);
    }
    return name.equals("ising") ? Interaction.ising() : Interaction.potts(states);
  }

  /** Whether the fit matches every node's frequencies of states. */
  public boolean matchesMarginals() {
    return !penalizesFields
        && (fieldShape == null || (fieldShape.length == 2 && fieldShape[0] != fieldShape[1]));
  }
}
