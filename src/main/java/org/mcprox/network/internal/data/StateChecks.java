package org.mcprox.network.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;

/** Finds the columns that cannot be nodes of a network, and says how to leave them out. */
final class StateChecks {
  /** Pairs of nodes are counted in an int. */
  static final int MAX_NODES = 40_000;

  private static final int NAMED = 10;

  /** Shares of the observed cells. */
  private static final double NEARLY_ALL = 0.95;

  private static final double RARE = 0.25;

  /** What surveys write for no answer. */
  private static final Pattern MISSING_CODE =
      Pattern.compile("(?i)-[1-9]|9|-?(9{1,6}[6-9]|7{2,4}|8{2,4})|dk|don't know|refused|unknown");

  private StateChecks() {}

  static void check(Table table, boolean ising) {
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
    int typical = lowerMedian(counts);
    List<String> unfit = new ArrayList<>();
    List<String> causes = new ArrayList<>();
    for (int site = 0; site < counts.length; site++) {
      Column column = columns.get(site);
      String cause = cause(column, counts[site], typical);
      if (cause == null) {
        Columns.rejectStrayWords(
            table, column, "Or leave the column out with " + exclude(List.of(column.name())) + ".");
        if (ising && counts[site] > 2) {
          cause =
              "has "
                  + counts[site]
                  + " values ("
                  + Messages.some(column.levels(), 6)
                  + "), where the Ising model takes two and --model potts takes more";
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
              + remedy(unfit, counts.length));
    }
  }

  /** Signs that a Potts model of the whole table is not what the user meant. */
  static List<String> pottsWarnings(Table table, NetworkData data) {
    int states = data.states();
    int[] counts = levelCounts(table.columns());
    int typical = lowerMedian(counts);
    if (typical == 2 && states > 2) {
      List<String> wider = new ArrayList<>();
      for (int site = 0; site < counts.length; site++) {
        if (counts[site] > 2) {
          wider.add(table.names().get(site));
        }
      }
      if (!wider.isEmpty()) {
        return List.of(
            "Most columns have two values, but not "
                + Messages.some(wider, 5)
                + ", so this is a Potts model of "
                + states
                + " states. If a value there stands for"
                + " a missing answer, write it as NA. "
                + remedy(wider, counts.length));
      }
    }
    return states < 2 * Arrays.stream(counts).max().orElse(0)
        ? missingCodeWarnings(data)
        : List.of(
            "The columns share few of the table's "
                + states
                + " states, and a Potts edge"
                + " measures only whether two columns agree. Give the same state the same label in all.");
  }

  /** A code for a missing answer that is in most columns leaves no column looking odd. */
  private static List<String> missingCodeWarnings(NetworkData data) {
    if (data.states() == 2) {
      return List.of();
    }
    long[] cells = new long[data.states()];
    for (int site = 0; site < data.sites(); site++) {
      for (int row = 0; row < data.rows(); row++) {
        cells[data.state(site, row)] += data.isMissing(site, row) ? 0 : 1;
      }
    }
    long total = Arrays.stream(cells).sum();
    long[] sorted = Arrays.stream(cells).sorted().toArray();
    long second = sorted[sorted.length - 2];
    boolean binary = second + sorted[sorted.length - 1] >= NEARLY_ALL * total;
    List<String> labels = data.coding().labels(0);
    List<String> suspects = new ArrayList<>();
    long suspectCells = 0;
    for (int state = 0; state < cells.length; state++) {
      if ((binary && cells[state] < second)
          || (cells[state] < RARE * total && isMissingCode(labels.get(state), labels))) {
        suspects.add(labels.get(state));
        suspectCells += cells[state];
      }
    }
    if (suspects.isEmpty()) {
      return List.of();
    }
    return List.of(
        "This is a Potts model of "
            + data.states()
            + " states, with "
            + Messages.some(suspects, 5)
            + " in only "
            + suspectCells
            + " of the "
            + total
            + " cells. If a value there stands for a missing answer, write it as NA.");
  }

  /** A number is no code if it continues the scale, as 9 does after 8, or -1 before 0. */
  private static boolean isMissingCode(String label, List<String> labels) {
    double value = Labels.number(label);
    if (Double.isNaN(value)) {
      return Labels.isPlaceholder(label) || MISSING_CODE.matcher(label).matches();
    }
    if (!MISSING_CODE.matcher(Labels.spell(value)).matches()) {
      return false;
    }
    Set<String> keys = labels.stream().map(Labels::key).collect(Collectors.toSet());
    for (long at = (long) value; keys.contains(Long.toString(at)); at -= Long.signum(at)) {
      if (!MISSING_CODE.matcher(Long.toString(at)).matches()) {
        return false;
      }
    }
    return true;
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

  private static int[] levelCounts(List<Column> columns) {
    int[] counts = new int[columns.size()];
    for (int site = 0; site < counts.length; site++) {
      counts[site] = Columns.levelCount(columns.get(site));
    }
    return counts;
  }

  private static int lowerMedian(int[] counts) {
    int[] sorted = counts.clone();
    Arrays.sort(sorted);
    return Math.max(2, sorted[(sorted.length - 1) / 2]);
  }

  private static String remedy(List<String> unfit, int columns) {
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
