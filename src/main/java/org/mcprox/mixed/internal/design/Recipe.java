package org.mcprox.mixed.internal.design;

import java.io.Serializable;
import java.util.List;
import org.mcprox.mixed.internal.formula.Expression;

/**
 * How a table's columns become a model's: all that prediction needs but the estimates.
 *
 * @param formula as the user wrote it
 * @param success what counts as a success, or what is counted, in words
 */
public record Recipe(
    String formula,
    String success,
    List<Effect> effects,
    List<Expression> offsets,
    List<Grouping> groupings,
    Learned learned)
    implements Serializable {
  /** The same with other fixed effects. */
  public Recipe with(List<Effect> kept) {
    return new Recipe(formula, success, kept, offsets, groupings, learned);
  }
}
