package org.mcprox.io;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.internal.ColumnBuilder;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Messages;
import org.mcprox.io.internal.Origin;
import org.mcprox.io.internal.TableReader;

/** An immutable table of named columns. Bad input of any kind is an {@link InputException}. */
public final class Table {
  private final Map<String, Column> columns = new LinkedHashMap<>();
  private final List<String> names;
  private final int rows;
  private final Origin origin;

  private Table(List<Column> list, int rows, Origin origin) {
    for (Column column : list) {
      if (columns.put(column.name(), column) != null) {
        throw new InputException("Two columns are named " + Messages.quote(column.name()) + ".");
      }
      if (column.size() != rows) {
        throw new InputException(
            "Column "
                + Messages.quote(column.name())
                + " has "
                + column.size()
                + " rows, where the others have "
                + rows
                + ".");
      }
    }
    this.names = List.copyOf(columns.keySet());
    this.rows = rows;
    this.origin = origin;
  }

  /** Reads delimited text or an xlsx workbook. The path {@code -} is standard input. */
  public static Table read(Path path) {
    return read(path, TableFormat.detect());
  }

  public static Table read(Path path, TableFormat format) {
    TableReader.Result read = TableReader.read(path, format);
    return new Table(read.columns(), read.columns().get(0).size(), read.origin());
  }

  /** A copy of a matrix given row by row, in which NaN is a missing cell. */
  public static Table of(List<String> names, double[][] rows) {
    for (int row = 0; row < rows.length; row++) {
      requireWidth(names, row, rows[row].length);
    }
    Builder builder = builder();
    double[] values = new double[rows.length];
    for (int column = 0; column < names.size(); column++) {
      for (int row = 0; row < rows.length; row++) {
        values[row] = rows[row][column];
      }
      builder.add(names.get(column), values);
    }
    return builder.build();
  }

  /** A copy of a matrix given row by row. */
  public static Table of(List<String> names, int[][] rows) {
    for (int row = 0; row < rows.length; row++) {
      requireWidth(names, row, rows[row].length);
    }
    Builder builder = builder();
    int[] values = new int[rows.length];
    for (int column = 0; column < names.size(); column++) {
      for (int row = 0; row < rows.length; row++) {
        values[row] = rows[row][column];
      }
      builder.add(names.get(column), values);
    }
    return builder.build();
  }

  private static void requireWidth(List<String> names, int row, int width) {
    if (width != names.size()) {
      throw new InputException(
          "Row " + (row + 1) + " has " + width + " cells for " + names.size() + " names.");
    }
  }

  public static Builder builder() {
    return new Builder();
  }

  public int rows() {
    return rows;
  }

  public List<String> names() {
    return names;
  }

  public List<Column> columns() {
    return List.copyOf(columns.values());
  }

  public boolean has(String name) {
    return columns.containsKey(name);
  }

  /** The column of that name; the error for an unknown name offers the nearest one. */
  public Column column(String name) {
    Column column = columns.get(name);
    if (column == null) {
      throw new InputException(Messages.unknownColumn(name, names));
    }
    return column;
  }

  /** These columns, in this order. No cell is copied. */
  public Table select(List<String> wanted) {
    List<Column> kept = new ArrayList<>();
    for (String name : wanted) {
      kept.add(column(name));
    }
    return new Table(kept, rows, origin);
  }

  /** All but these columns, each of which must exist. No cell is copied. */
  public Table without(List<String> unwanted) {
    Set<Column> kept = new LinkedHashSet<>(columns.values());
    for (String name : unwanted) {
      kept.remove(column(name));
    }
    return new Table(List.copyOf(kept), rows, origin);
  }

  /**
   * The SHA-256 of the bytes that were read, in hexadecimal, whichever columns were selected since.
   * For a table built in memory it is that of the names and cells.
   */
  public String sha256() {
    String read = origin.sha256();
    return read != null ? read : Columns.sha256(columns());
  }

  /** What the reader detected or skipped, a sentence each. Empty for a plain CSV file. */
  public List<String> notes() {
    return origin.notes();
  }

  /** Where a row came from, for messages: "line 12" or "row 11". */
  public String place(int row) {
    return origin.place(row);
  }

  /** Where a cell came from, for messages: "line 12, column 'x'". */
  public String place(int row, String column) {
    return place(row) + ", column " + Messages.quote(column);
  }

  /** Builds a table column by column, from copies of the arrays. */
  public static final class Builder {
    private final List<Column> columns = new ArrayList<>();

    private Builder() {}

    /** Adds numbers, of which NaN is a missing cell. */
    public Builder add(String name, double[] values) {
      columns.add(ColumnBuilder.of(name, values));
      return this;
    }

    public Builder add(String name, int[] values) {
      double[] numbers = new double[values.length];
      for (int row = 0; row < values.length; row++) {
        numbers[row] = values[row];
      }
      return add(name, numbers);
    }

    /** Adds cells that are read as those of a file are. Null is a missing cell. */
    public Builder add(String name, @Nullable String[] cells) {
      columns.add(ColumnBuilder.of(name, cells));
      return this;
    }

    public Table build() {
      if (columns.isEmpty()) {
        throw new InputException("The table has no columns.");
      }
      return new Table(columns, columns.get(0).size(), Origin.memory());
    }
  }
}
