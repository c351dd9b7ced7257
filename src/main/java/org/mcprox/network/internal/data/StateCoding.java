package org.mcprox.network.internal.data;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.mcprox.InputException;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;

/** How each column's labels map to the states 0, 1 and so on. */
public final class StateCoding {
  private final List<String> names;
  private final List<List<String>> labels;

  /** For each site, one label for each state. */
  public StateCoding(List<String> names, List<List<String>> labels) {
    this.names = List.copyOf(names);
    this.labels = List.copyOf(labels);
  }

  /** Ising columns each have their own two labels; Potts columns share those of the whole table. */
  static StateCoding of(Table table, boolean ising) {
    StateChecks.check(table, ising);
    List<List<String>> labels = new ArrayList<>();
    Set<String> spellings = new LinkedHashSet<>();
    for (Column column : table.columns()) {
      labels.add(column.levels());
      spellings.addAll(column.levels());
    }
    if (ising) {
      return new StateCoding(table.names(), labels);
    }
    List<String> states = Labels.levels(List.copyOf(spellings), new int[spellings.size()]);
    if (states.size() > NetworkChains.MAX_STATES) {
      throw new InputException(
          "The columns hold "
              + states.size()
              + " distinct values in all, and"
              + " a Potts model takes at most "
              + NetworkChains.MAX_STATES
              + " states. Choose columns"
              + " that share their states with --columns or --exclude.");
    }
    return new StateCoding(table.names(), Collections.nCopies(labels.size(), states));
  }

  /** Reads what {@link #toMap} wrote. */
  public static StateCoding read(ModelFile model) {
    List<String> names = model.texts("nodes");
    List<List<String>> labels = model.textLists("states");
    if (labels.size() == 1) {
      labels = Collections.nCopies(names.size(), labels.get(0));
    }
    if (names.isEmpty()
        || labels.size() != names.size()
        || new HashSet<>(names).size() != names.size()) {
      throw model.damaged("'nodes' must be distinct, and 'states' must match them");
    }
    int states = labels.get(0).size();
    for (List<String> own : labels) {
      if (own.size() != states
          || new HashSet<>(own).size() != states
          || states < 2
          || states > NetworkChains.MAX_STATES) {
        throw model.damaged("'states' must give every node the same number of distinct labels");
      }
    }
    return new StateCoding(names, labels);
  }

  /** The fields "nodes" and "states": a list of labels for each node, or one that all share. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>();
    map.put("nodes", names);
    map.put("states", isShared() ? labels.subList(0, 1) : labels);
    return map;
  }

  public List<String> names() {
    return names;
  }

  public int sites() {
    return names.size();
  }

  public int states() {
    return labels.get(0).size();
  }

  public List<String> labels(int site) {
    return labels.get(site);
  }

  public String label(int site, int state) {
    return labels.get(site).get(state);
  }

  /** Whether all sites spell their states alike. */
  public boolean isShared() {
    return Collections.frequency(labels, labels.get(0)) == labels.size();
  }

  /** A site's states in any table that has its column, with -1 for a missing cell. */
  public int[] encode(Table table, int site) {
    Column column = table.column(names.get(site));
    int[] states = Columns.match(column, labels.get(site));
    for (int row = 0; row < states.length; row++) {
      if (states[row] == Columns.UNKNOWN) {
        throw new InputException(
            "At "
                + table.place(row, column.name())
                + ": "
                + Messages.quote(String.valueOf(column.text(row)))
                + " is not one of the model's states, "
                + Messages.some(labels.get(site), 8)
                + ".");
      }
    }
    return states;
  }
}
