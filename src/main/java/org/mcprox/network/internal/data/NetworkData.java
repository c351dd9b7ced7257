package org.mcprox.network.internal.data;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;

/** A table as states, a byte a cell. Its arrays are shared, and must not be written to. */
public final class NetworkData implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final StateCoding coding;
  private final byte[][] cells;
  private final boolean[] @Nullable [] missing;
  private final double @Nullable [] weights;
  private final int droppedRows;
  private final List<String> warnings;
  private final long missingCells;

  private NetworkData(
      StateCoding coding,
      byte[][] cells,
      boolean[] @Nullable [] missing,
      double @Nullable [] weights,
      int droppedRows,
      List<String> warnings) {
    this.coding = coding;
    this.cells = cells;
    this.missing = missing;
    this.weights = weights;
    this.droppedRows = droppedRows;
    this.warnings = warnings;
    long count = 0;
    for (boolean[] marks : missing) {
      for (int row = 0; marks != null && row < marks.length; row++) {
        count += marks[row] ? 1 : 0;
      }
    }
    missingCells = count;
  }

  /** Whether no column has more than two values. */
  public static boolean isBinary(Table table) {
    for (Column column : table.columns()) {
      if (Columns.levelCount(column) > 2) {
        return false;
      }
    }
    return true;
  }

  /** The data to fit. Rows with no observed cell or with no weight are dropped. */
  public static NetworkData of(Table table, boolean ising, double @Nullable [] weights) {
    StateChecks.check(table, ising, ColumnKinds.NONE);
    return of(
        table,
        ising ? StateCoding.own(table, ColumnKinds.NONE, false) : StateCoding.shared(table),
        !ising,
        weights);
  }

  /** The same for an ordinal network. */
  public static NetworkData ordinal(Table table, ColumnKinds kinds, double @Nullable [] weights) {
    kinds.check(table);
    StateChecks.check(table, false, kinds);
    return of(table, StateCoding.own(table, kinds, true), false, weights);
  }

  private static NetworkData of(
      Table table, StateCoding coding, boolean potts, double @Nullable [] weights) {
    if (weights != null) {
      checkWeights(table, weights);
    }
    NetworkData all = encode(table, coding);
    int[] kept = new int[all.rows()];
    int count = 0;
    for (int row = 0; row < kept.length; row++) {
      int site = 0;
      while (site < all.sites() && all.isMissing(site, row)) {
        site++;
      }
      if (site < all.sites() && (weights == null || weights[row] > 0)) {
        kept[count++] = row;
      }
    }
    if (count < 2) {
      throw new InputException("Fewer than 2 rows have a weight above 0.");
    }
    List<String> warnings = StateWarnings.of(table, all, potts);
    NetworkData data =
        new NetworkData(
            coding,
            all.cells,
            all.missing,
            weights == null ? null : weights.clone(),
            kept.length - count,
            warnings);
    return count == kept.length ? data : data.subset(Arrays.copyOf(kept, count));
  }

  /** Every row of a new table in a model's coding, with the columns found by name. */
  public static NetworkData encode(Table table, StateCoding coding) {
    byte[][] cells = new byte[coding.sites()][table.rows()];
    boolean[] @Nullable [] missing = new boolean[coding.sites()][];
    for (int site = 0; site < cells.length; site++) {
      int[] states = coding.encode(table, site);
      boolean[] marks = null;
      for (int row = 0; row < states.length; row++) {
        if (states[row] >= 0) {
          cells[site][row] = (byte) states[row];
        } else {
          marks = marks == null ? new boolean[states.length] : marks;
          marks[row] = true;
        }
      }
      missing[site] = marks;
    }
    return new NetworkData(coding, cells, missing, null, 0, List.of());
  }

  private static void checkWeights(Table table, double[] weights) {
    if (weights.length != table.rows()) {
      throw new InputException(
          "There are " + weights.length + " weights for " + table.rows() + " rows.");
    }
    for (int row = 0; row < weights.length; row++) {
      if (!(weights[row] >= 0 && Double.isFinite(weights[row]))) {
        throw new InputException(
            "The weight at "
                + table.place(row)
                + " is "
                + (Double.isNaN(weights[row]) ? "missing" : Labels.spell(weights[row]))
                + "; a weight must be a finite number, 0 or more.");
      }
    }
  }

  /** The rows with a weight above 0, with those weights. */
  public NetworkData reweighted(double[] others) {
    return new NetworkData(coding, cells, missing, others, droppedRows, warnings)
        .subset(IntStream.range(0, rows()).filter(row -> others[row] > 0).toArray());
  }

  /** A copy of these rows, in the same coding. */
  public NetworkData subset(int[] rows) {
    byte[][] keptCells = new byte[sites()][rows.length];
    boolean[] @Nullable [] keptMissing = new boolean[sites()][];
    for (int site = 0; site < sites(); site++) {
      boolean[] marks = missing[site] == null ? null : new boolean[rows.length];
      for (int i = 0; i < rows.length; i++) {
        keptCells[site][i] = cells[site][rows[i]];
        if (marks != null) {
          marks[i] = isMissing(site, rows[i]);
        }
      }
      keptMissing[site] = marks;
    }
    double[] keptWeights =
        weights == null ? null : Arrays.stream(rows).mapToDouble(this::weight).toArray();
    return new NetworkData(coding, keptCells, keptMissing, keptWeights, droppedRows, warnings);
  }

  public StateCoding coding() {
    return coding;
  }

  public List<String> names() {
    return coding.names();
  }

  public int sites() {
    return cells.length;
  }

  public int states() {
    return coding.states();
  }

  public int rows() {
    return cells[0].length;
  }

  /** Unsigned states as [site][row]; a missing cell holds 0. */
  public byte[][] cells() {
    return cells;
  }

  public int state(int site, int row) {
    return cells[site][row] & 0xFF;
  }

  public boolean isMissing(int site, int row) {
    boolean[] marks = missing[site];
    return marks != null && marks[row];
  }

  public long missingCells() {
    return missingCells;
  }

  /** The rows' weights as given, or null if all count alike. */
  public double @Nullable [] weights() {
    return weights;
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  public int droppedRows() {
    return droppedRows;
  }

  /** Whether it is an Ising network or another that has two states and no scores. */
  public boolean isTwoState() {
    return states() == 2 && !coding.hasScores();
  }

  /**
   * Of the cells as if their labels were in alphabetical order, which every checkpoint has used.
   */
  public int cellsHash() {
    byte[][] sorted = cells.clone();
    for (int site = 0; site < sorted.length && isTwoState(); site++) {
      if (!Labels.levels(coding.labels(site), new int[2]).get(0).equals(coding.label(site, 0))) {
        sorted[site] = new byte[rows()];
        for (int row = 0; row < rows(); row++) {
          sorted[site][row] = (byte) (isMissing(site, row) ? 0 : 1 - cells[site][row]);
        }
      }
    }
    return Arrays.deepHashCode(sorted);
  }

  /** With these warnings first. */
  public NetworkData warning(List<String> first) {
    return new NetworkData(
        coding,
        cells,
        missing,
        weights,
        droppedRows,
        Stream.concat(first.stream(), warnings.stream()).toList());
  }

  /** Each of a site's states' share of its observed cells. */
  public double[] shares(int site) {
    double[] sums = new double[coding.labels(site).size()];
    for (int row = 0; row < rows(); row++) {
      sums[state(site, row)] += isMissing(site, row) ? 0 : weight(row);
    }
    double total = Arrays.stream(sums).sum();
    return Arrays.stream(sums).map(sum -> total == 0 ? 1.0 / sums.length : sum / total).toArray();
  }

  private String describeStates() {
    int least = IntStream.range(0, sites()).map(site -> coding.labels(site).size()).min().orElse(0);
    return (least < states() ? least + " to " : "")
        + states()
        + " states ("
        + (coding.isShared()
            ? Messages.some(coding.labels(0), 7)
            : "each column's own " + (states() == 2 ? "two " : "") + "labels")
        + ")";
  }

  /** Signs that the table was not read as its owner meant. */
  public List<String> warnings() {
    return warnings;
  }

  /** As "3570 rows, 57 columns, 2 states ('1', '2'), 4746 missing cells". */
  public String describe() {
    return Messages.count(rows(), weights == null ? "row" : "weighted row")
        + ", "
        + Messages.count(sites(), "column")
        + ", "
        + describeStates()
        + ", "
        + (missingCells == 0 ? "no missing cells" : Messages.count(missingCells, "missing cell"))
        + (droppedRows == 0
            ? ""
            : "; dropped "
                + Messages.count(droppedRows, "row")
                + " with no observed cell"
                + (weights == null ? "" : " or no weight"));
  }
}
