package org.mcprox.mixed.internal.formula;

import java.util.List;
import java.util.stream.Collectors;

/**
 * The effects on one side of a formula, in R's order.
 *
 * @param intercept whether there is one
 * @param variables what the terms are made of, in order of first appearance
 * @param terms each a sorted list of indices into {@code variables}; main effects come first
 */
public record Terms(boolean intercept, List<Expression> variables, List<List<Integer>> terms) {
  /** The term as R names it, such as {@code a:b}. */
  public String label(List<Integer> term) {
    return term.stream().map(v -> variables.get(v).label()).collect(Collectors.joining(":"));
  }

  /** The variables that some term uses: one that was subtracted need not be read. */
  public List<Expression> used() {
    return terms.stream().flatMap(List::stream).distinct().sorted().map(variables::get).toList();
  }
}
