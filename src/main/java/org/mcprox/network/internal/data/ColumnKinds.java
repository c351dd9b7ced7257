package org.mcprox.network.internal.data;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Factor;
import org.mcprox.io.internal.Messages;

/**
 * What the user said of the columns of an ordinal network.
 *
 * @param orders each a list of text labels, from the lowest
 */
public record ColumnKinds(List<String> nominal, List<List<String>> orders) {
  public static final ColumnKinds NONE = new ColumnKinds(List.of(), List.of());

  /** Whether the column's labels were vouched for. */
  boolean covers(Column column) {
    return isNominal(column) || ranks(column) != null;
  }

  boolean isNominal(Column column) {
    return nominal.contains(column.name()) || (Factor.isDeclared(column) && ranks(column) == null);
  }

  /** Each of a text column's levels' rank in the first order that has them all, or null. */
  int @Nullable [] ranks(Column column) {
    for (List<String> order : column.isNumeric() ? List.<List<String>>of() : orders) {
      int[] ranks = ranks(order, column);
      if (Arrays.stream(ranks).filter(rank -> rank >= 0).distinct().count() == ranks.length) {
        return ranks;
      }
    }
    return column instanceof Factor factor && factor.kind() == Factor.Kind.ORDERED
        ? ranks(factor.declared(), column)
        : null;
  }

  /**
   * An order that fits no column, or nearly fits one, is a slip that would leave columns nominal.
   */
  void check(Table table) {
    nominal.forEach(table::column);
    for (List<String> order : orders) {
      if (order.size() < 2 || new HashSet<>(order).size() < order.size()) {
        throw new InputException(
            "--order needs at least two labels, each once, and has "
                + Messages.some(order, 8)
                + ".");
      }
      boolean used = false;
      for (Column column : table.columns().stream().filter(each -> !each.isNumeric()).toList()) {
        int[] ranks = ranks(order, column);
        long known = Arrays.stream(ranks).filter(rank -> rank >= 0).count();
        used |= known == ranks.length;
        if (known >= 2 && 2 * known >= ranks.length && !covers(column)) {
          throw new InputException(
              "Column "
                  + Messages.quote(column.name())
                  + " has "
                  + Messages.some(column.levels(), 8)
                  + ", which --order "
                  + Messages.some(order, 8)
                  + " does not list once each. Add or mend the label, name it with --na if it means no answer, or name the column with --nominal.");
        }
      }
      if (!used) {
        throw new InputException(
            "No column of text has the labels of --order "
                + Messages.some(order, 8)
                + ". Numbers are in their own order.");
      }
    }
  }

  private static int[] ranks(List<String> order, Column column) {
    List<String> keys = order.stream().map(Scales::key).toList();
    return column.levels().stream()
        .mapToInt(
            label -> order.contains(label) ? order.indexOf(label) : keys.indexOf(Scales.key(label)))
        .toArray();
  }
}
