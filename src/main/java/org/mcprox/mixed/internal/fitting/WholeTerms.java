package org.mcprox.mixed.internal.fitting;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.mcprox.fit.internal.selection.Hierarchy;
import org.mcprox.mixed.internal.design.Effect;

/**
 * The hierarchy of a formula: a term's columns go together, and an interaction needs its margins.
 */
final class WholeTerms implements Hierarchy {
  private final List<Effect> effects;
  private final Map<String, List<Integer>> columns = new LinkedHashMap<>();
  private final Map<String, int[]> needs = new HashMap<>();

  WholeTerms(List<Effect> effects) {
    this.effects = effects;
    for (int j = 0; j < effects.size(); j++) {
      columns.computeIfAbsent(effects.get(j).term(), term -> new ArrayList<>()).add(j);
    }
  }

  @Override
  public int[] needs(int coordinate) {
    return coordinate >= effects.size()
        ? new int[0]
        : needs.computeIfAbsent(
            effects.get(coordinate).term(),
            term -> {
              Set<String> own = variables(coordinate);
              return columns.values().stream()
                  .filter(
                      other ->
                          !variables(other.get(0)).isEmpty()
                              && own.containsAll(variables(other.get(0))))
                  .flatMap(List::stream)
                  .mapToInt(Integer::intValue)
                  .sorted()
                  .toArray();
            });
  }

  /** The first column of this one's term, or -1 past the columns. */
  int first(int coordinate) {
    return coordinate >= effects.size()
        ? -1
        : Objects.requireNonNull(columns.get(effects.get(coordinate).term())).get(0);
  }

  private Set<String> variables(int column) {
    return effects.get(column).parts().stream()
        .map(part -> part.variable().source())
        .collect(Collectors.toSet());
  }
}
