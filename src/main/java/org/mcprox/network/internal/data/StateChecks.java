package org.mcprox.network.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Messages;

/** Finds the columns that cannot be nodes of a network, and says how to leave them out. */
public final class StateChecks {
  /** Pairs of nodes are counted in an int. */
  static final int MAX_NODES = 40_000;

  private static final int NAMED = 10;

  private StateChecks() {}

  /** The columns that no network takes, each with the reason. */
  public static Map<String, String> unusable(Table table, ColumnKinds kinds) {
    List<Column> columns = table.columns();
    int[] counts = levelCounts(columns);
    int typical = lowerMedian(counts);
    Map<String, String> causes = new LinkedHashMap<>();
    for (int site = 0; site < counts.length; site++) {
      Column column = columns.get(site);
      String cause =
          cause(
              column,
              counts[site],
              counts[site] <= NetworkChains.MAX_STATES && kinds.covers(column)
                  ? counts[site]
                  : typical);
      if (cause != null) {
        causes.put(column.name(), cause);
      }
    }
    return causes;
  }

  static void check(Table table, boolean ising, ColumnKinds kinds) {
    List<Column> columns = table.columns();
    if (columns.size() < 2 || columns.size() > MAX_NODES) {
      throw new InputException(
          "A network needs from 2 to "
              + MAX_NODES
              + " columns, and the table has "
              + columns.size()
              + (columns.size() == 1 ? ": " + Messages.some(table.names(), 1) : "")
              + ".");
    }
    if (table.rows() < 2) {
      throw new InputException(
          "A network needs at least 2 rows, and the table has " + table.rows() + ".");
    }
    int[] counts = levelCounts(columns);
    Map<String, String> unusable = unusable(table, kinds);
    List<String> unfit = new ArrayList<>();
    List<String> causes = new ArrayList<>();
    for (int site = 0; site < counts.length; site++) {
      Column column = columns.get(site);
      String cause = unusable.get(column.name());
      if (cause == null && !kinds.covers(column)) {
        Columns.rejectStrayWords(
            table, column, "Or leave the column out with " + exclude(List.of(column.name())) + ".");
        if (ising && counts[site] > 2) {
          cause =
              "has "
                  + counts[site]
                  + " values ("
                  + Messages.some(column.levels(), 6)
                  + "), where the Ising model takes two and --model ordinal or potts takes more; --na names a code for no answer";
        }
      }
      if (cause != null) {
        unfit.add(column.name());
        causes.add("Column " + Messages.quote(column.name()) + " " + cause + ".");
      }
    }
    if (!unfit.isEmpty()) {
      throw new InputException(
          String.join(" ", causes.subList(0, Math.min(3, causes.size())))
              + (unfit.size() > 3 ? " In all, " + unfit.size() + " columns cannot be nodes. " : " ")
              + remedy(unfit, counts.length)
              + advice(table, unusable.keySet()));
    }
  }

  private static @Nullable String cause(Column column, int levels, int typical) {
    int observed = column.size() - column.missingCount();
    if (levels == 0) {
      return "is empty";
    } else if (levels == 1) {
      return "is constant: it is always " + Messages.quote(column.levels().get(0));
    } else if (levels > 12 && column.isNumeric() && hasFraction(column)) {
      return "looks continuous, with " + levels + " distinct values";
    } else if (levels == observed && (observed >= 30 || (observed >= 5 && levels > 2 * typical))) {
      return "looks like an ID: each of its " + levels + " values occurs once";
    } else if (levels > NetworkChains.MAX_STATES) {
      return "looks continuous or like an ID: it has "
          + levels
          + " distinct values, and a node takes at most "
          + NetworkChains.MAX_STATES;
    } else if (levels > 3 * typical && levels > typical + 8) {
      return "looks continuous or like an ID: it has "
          + levels
          + " distinct values, where most columns have "
          + typical;
    }
    return null;
  }

  private static boolean hasFraction(Column column) {
    return Arrays.stream(Columns.values(column)).anyMatch(v -> Math.abs(v - Math.rint(v)) > 0);
  }

  static int[] levelCounts(List<Column> columns) {
    int[] counts = new int[columns.size()];
    for (int site = 0; site < counts.length; site++) {
      counts[site] = Columns.levelCount(columns.get(site));
    }
    return counts;
  }

  static int lowerMedian(int[] counts) {
    int[] sorted = counts.clone();
    Arrays.sort(sorted);
    return Math.max(2, sorted[(sorted.length - 1) / 2]);
  }

  private static String advice(Table table, Set<String> unusable) {
    boolean ticks =
        unusable.stream()
            .map(table::column)
            .anyMatch(column -> column.missingCount() > 0 && Columns.levelCount(column) == 1);
    return (unusable.isEmpty() ? "" : " --drop-unusable drops all such columns, and lists them.")
        + (ticks ? " If an empty cell is a box that was not ticked, give --blank-as 0." : "");
  }

  static String remedy(List<String> unfit, int columns) {
    return unfit.size() > NAMED || columns - unfit.size() < 2
        ? "Choose the nodes with --columns, or leave columns out with --exclude."
        : "Leave "
            + (unfit.size() == 1 ? "it" : "them")
            + " out with "
            + exclude(unfit)
            + ", or choose the nodes with --columns.";
  }

  /** The option as it can be pasted into a shell. */
  private static String exclude(List<String> names) {
    String list = String.join(",", names);
    for (int i = 0; i < list.length(); i++) {
      if (!Character.isLetterOrDigit(list.charAt(i)) && "_.,".indexOf(list.charAt(i)) < 0) {
        return "--exclude '" + list.replace("'", "'\\''").replaceAll("\\p{Cntrl}", " ") + "'";
      }
    }
    return "--exclude " + list;
  }
}
