package org.mcprox.network.internal.data;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Labels;
import org.mcprox.io.internal.Messages;

/** A table as states, a byte a cell. Its arrays are shared, and must not be written to. */
public final class NetworkData {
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
    StateCoding coding = StateCoding.of(table, ising);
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
    List<String> warnings = ising ? List.of() : StateChecks.pottsWarnings(table, all);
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

  double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  public int droppedRows() {
    return droppedRows;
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
        + states()
        + " states ("
        + (coding.isShared() ? Messages.some(coding.labels(0), 7) : "each column's own two labels")
        + "), "
        + (missingCells == 0 ? "no missing cells" : Messages.count(missingCells, "missing cell"))
        + (droppedRows == 0
            ? ""
            : "; dropped "
                + Messages.count(droppedRows, "row")
                + " with no observed cell"
                + (weights == null ? "" : " or no weight"));
  }
}
