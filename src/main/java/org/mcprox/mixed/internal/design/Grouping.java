package org.mcprox.mixed.internal.design;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.mcprox.io.internal.Columns;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.formula.Expression;

/**
 * The names that go with one {@link RandomTerm}.
 *
 * @param name the grouping factor, such as {@code class:school}
 * @param variables what the groups are combinations of; none for a matrix of loadings
 * @param levels for each group, its level of each variable
 * @param effects what varies between the groups
 */
public record Grouping(
    String name, List<Expression> variables, List<List<String>> levels, List<Effect> effects)
    implements Serializable {
  /** A group's name. */
  public String label(int level) {
    return String.join(":", levels.get(level));
  }

  /** Numbers the groups of any table from 0, with -1 where a row's is missing. */
  public int[] number(Frame frame, int rows) {
    List<int[]> codes = variables.stream().map(variable -> frame.column(variable).codes()).toList();
    Map<List<Integer>, Integer> seen = new HashMap<>();
    return IntStream.range(0, rows)
        .mapToObj(row -> codes.stream().map(code -> code[row]).toList())
        .mapToInt(key -> key.contains(-1) ? -1 : seen.computeIfAbsent(key, unused -> seen.size()))
        .toArray();
  }

  /** Each row's group, or -1 if that is missing or none of the levels. */
  public int[] match(Frame frame, int rows) {
    int[][] codes = new int[variables.size()][];
    List<List<String>> known = new ArrayList<>();
    for (int v = 0; v < codes.length; v++) {
      int variable = v;
      known.add(levels.stream().map(level -> level.get(variable)).distinct().toList());
      codes[v] = Columns.match(frame.column(variables.get(v)), known.get(v));
    }
    Map<List<String>, Integer> index = new HashMap<>();
    levels.forEach(level -> index.put(level, index.size()));
    int[] groups = new int[rows];
    List<String> key = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      key.clear();
      for (int v = 0; v < codes.length && codes[v][row] >= 0; v++) {
        key.add(known.get(v).get(codes[v][row]));
      }
      groups[row] = index.getOrDefault(key, -1);
    }
    return groups;
  }
}
