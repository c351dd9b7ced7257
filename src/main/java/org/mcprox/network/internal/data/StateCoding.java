package org.mcprox.network.internal.data;

import java.io.Serial;
import java.io.Serializable;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.ModelFile;

/** How each column's labels map to the states 0, 1 and so on. */
public final class StateCoding implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final List<String> names;
  private final List<List<String>> labels;

  /** For each site of an ordinal network, its states' scores from 0, or none if it is nominal. */
  private final List<double[]> scores;

  private final List<String> notes;
  private final int states;

  /** For each site, one label for each state. */
  public StateCoding(List<String> names, List<List<String>> labels) {
    this(names, labels, List.of(), List.of());
  }

  private StateCoding(
      List<String> names, List<List<String>> labels, List<double[]> scores, List<String> notes) {
    this.scores = scores;
    this.notes = notes;
    states = labels.stream().mapToInt(List::size).max().orElse(0);
    this.names = List.copyOf(names);
    this.labels = List.copyOf(labels);
  }

  /** Each column has its own states. Only an ordinal network keeps their scores. */
  static StateCoding own(Table table, ColumnKinds kinds, boolean scored) {
    OwnStates own = new OwnStates(table, kinds);
    return new StateCoding(table.names(), own.labels, scored ? own.scores : List.of(), own.notes());
  }

  /** The columns share the states of the whole table. */
  static StateCoding shared(Table table) {
    Set<String> spellings = new LinkedHashSet<>();
    for (Column column : table.columns()) {
      spellings.addAll(column.levels());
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
              + " that share their states with --columns or --exclude, or use --model ordinal.");
    }
    return new StateCoding(table.names(), Collections.nCopies(table.names().size(), states));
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
    List<double[]> scores = model.has("scores") ? List.of(model.numberLists("scores")) : List.of();
    if (model.has("scores") && scores.size() != names.size()) {
      throw model.damaged("'scores' must have a list for each node");
    }
    for (int site = 0; site < names.size(); site++) {
      int states = labels.get(scores.isEmpty() ? 0 : site).size();
      List<String> own = labels.get(site);
      if (own.size() != states
          || new HashSet<>(own).size() != states
          || states < 2
          || states > NetworkChains.MAX_STATES) {
        throw model.damaged(
            "'states' must give every node "
                + (scores.isEmpty() ? "the same number of" : "two or more")
                + " distinct labels");
      }
      double[] values = scores.isEmpty() ? new double[0] : scores.get(site);
      if (values.length > 0
          && (values.length != states
              || IntStream.range(1, states)
                  .anyMatch(state -> !(values[state] > values[state - 1])))) {
        throw model.damaged("'scores' must rise along each node's states");
      }
    }
    return new StateCoding(names, labels, scores, List.of());
  }

  /** The fields "nodes" and "states": a list of labels for each node, or one that all share. */
  public Map<String, Object> toMap() {
    Map<String, Object> map = new LinkedHashMap<>();
    map.put("nodes", names);
    map.put("states", isShared() ? labels.subList(0, 1) : labels);
    if (hasScores()) {
      map.put("scores", scores);
    }
    return map;
  }

  public List<String> names() {
    return names;
  }

  public int sites() {
    return names.size();
  }

  /** The most that any site has. */
  public int states() {
    return states;
  }

  public boolean hasScores() {
    return !scores.isEmpty();
  }

  /** Empty if the site is nominal. */
  public double[] scores(int site) {
    return scores.get(site);
  }

  public boolean isNominal(int site) {
    return hasScores() && scores.get(site).length == 0;
  }

  /** How words were put in order, a sentence each. */
  public List<String> notes() {
    return notes;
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
