package org.mcprox.mixed.internal.design;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.mcprox.InputException;
import org.mcprox.io.internal.Messages;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Functions;
import org.mcprox.mixed.internal.formula.Terms;

/** Expands terms into columns with R's treatment coding, order and names. */
final class Contrasts {
  static final int MAX_COLUMNS = 1_000_000;

  private Contrasts() {}

  /**
   * The columns of the terms.
   *
   * @param levels a variable's levels, or none if it is a number
   */
  static List<Effect> effects(Terms terms, Function<Expression, List<String>> levels) {
    List<Effect> effects = new ArrayList<>();
    if (terms.intercept()) {
      effects.add(Effect.INTERCEPT);
    }
    Map<Integer, List<List<Integer>>> earlierWith = new HashMap<>();
    boolean spansConstant = terms.intercept();
    for (List<Integer> term : terms.terms()) {
      List<Effect> columns = List.of(new Effect("", terms.label(term), List.of()));
      for (int index : term) {
        Expression variable = terms.variables().get(index);
        List<String> names = levels.apply(variable);
        int first = names.isEmpty() ? -1 : 0;
        if (!names.isEmpty() && !Functions.isBasis(variable)) {
          first = spansConstant && hasMargin(term, index, earlierWith) ? 1 : 0;
          spansConstant = true;
        }
        if (effects.size() + (long) columns.size() * (names.size() - first) > MAX_COLUMNS) {
          throw new InputException(
              "With the term "
                  + Messages.quote(terms.label(term))
                  + " the formula has more than "
                  + MAX_COLUMNS
                  + " columns.");
        }
        columns = cross(columns, variable, names, first);
      }
      effects.addAll(columns);
      term.forEach(index -> earlierWith.computeIfAbsent(index, key -> new ArrayList<>()).add(term));
    }
    return distinctlyNamed(effects);
  }

  /** A factor loses its baseline when the rest of its term lies within an earlier term. */
  private static boolean hasMargin(
      List<Integer> term, int factor, Map<Integer, List<List<Integer>>> earlierWith) {
    List<Integer> rest = term.stream().filter(index -> index != factor).toList();
    return rest.isEmpty()
        || earlierWith.getOrDefault(rest.get(0), List.of()).stream()
            .anyMatch(earlier -> earlier.containsAll(rest));
  }

  /** The columns so far vary fastest. A number has the one level -1. */
  private static List<Effect> cross(
      List<Effect> columns, Expression variable, List<String> levels, int first) {
    List<Effect> crossed = new ArrayList<>();
    for (int level = first; level < levels.size(); level++) {
      String name = variable.label() + (level < 0 ? "" : levels.get(level));
      for (Effect column : columns) {
        List<Effect.Part> parts = new ArrayList<>(column.parts());
        parts.add(new Effect.Part(variable, level));
        String joined = column.parts().isEmpty() ? name : column.name() + ":" + name;
        crossed.add(new Effect(joined, column.term(), List.copyOf(parts)));
      }
    }
    return crossed;
  }

  /** Level 1 of x and a column x1 would share a name, so the later becomes x1.1. */
  private static List<Effect> distinctlyNamed(List<Effect> effects) {
    Set<String> taken = new HashSet<>();
    List<Effect> named = new ArrayList<>();
    for (Effect effect : effects) {
      String name = effect.name();
      for (int copy = 1; !taken.add(name); copy++) {
        name = effect.name() + "." + copy;
      }
      named.add(new Effect(name, effect.term(), effect.parts()));
    }
    return named;
  }
}
