package org.mcprox.mixed.internal.design;

import java.io.Serializable;
import java.util.List;
import org.mcprox.mixed.internal.formula.Expression;

/**
 * The recipe for one column of X or Z: the product of its parts, and all ones if it has none.
 *
 * @param name as R would call the coefficient
 * @param term the formula's term that it comes from
 */
public record Effect(String name, String term, List<Part> parts) implements Serializable {
  public static final Effect INTERCEPT = new Effect("(Intercept)", "(Intercept)", List.of());

  /**
   * A variable's value, or whether it has the given level.
   *
   * @param level an index into the factor's levels or the basis's columns, or -1 for a number
   */
  public record Part(Expression variable, int level) implements Serializable {}

  /** The effect that is a numeric column as it stands. */
  public static Effect ofColumn(String name) {
    return new Effect(name, name, List.of(new Part(new Expression.Name(0, name), -1)));
  }
}
