package org.mcprox.io.internal;

import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.TableFormat;

/** Reads the typed tables that the R and Python packages write. docs/files.md has the format. */
final class DataFrames {
  static final String SIGNATURE = "mcprox-frame-1\n";

  /** By their numbers in the file, from 1. */
  private static final List<Factor.Kind> KINDS =
      List.of(Factor.Kind.TEXT, Factor.Kind.UNORDERED, Factor.Kind.ORDERED);

  private final DataInputStream in;
  private final MissingCells missing;

  private DataFrames(TextInput input, TableFormat format) {
    in = new DataInputStream(input.bytes());
    missing = MissingCells.of(format);
  }

  static TableReader.Result read(TextInput input, TableFormat format) throws IOException {
    try {
      List<Column> columns = new DataFrames(input, format).columns(input.name());
      return new TableReader.Result(
          columns, new Origin(input.sha256(), List.of(), "row", new int[0]));
    } catch (EOFException cut) {
      throw new IOException("it is cut short", cut);
    }
  }

  private List<Column> columns(String source) throws IOException {
    in.skipNBytes(SIGNATURE.length());
    int rows = count(TableReader.MAX_ROWS);
    int width = count(TableReader.MAX_COLUMNS);
    if (rows == 0 || width == 0) {
      throw new InputException(
          "The table in " + source + " has no " + (width == 0 ? "columns." : "rows."));
    }
    List<Column> columns = new ArrayList<>();
    while (columns.size() < width) {
      String name = text();
      int kind = count(KINDS.size());
      columns.add(kind == 0 ? numbers(name, rows) : factor(name, KINDS.get(kind - 1), rows));
    }
    return columns;
  }

  private Column numbers(String name, int rows) throws IOException {
    double[] values = new double[rows];
    block((long) Double.BYTES * rows).asDoubleBuffer().get(values);
    String blank = missing.blank();
    for (int row = 0; row < rows; row++) {
      if (missing.includes(values[row])) {
        values[row] = Double.NaN;
      } else if (blank != null && Double.isNaN(values[row])) {
        values[row] = Labels.number(blank);
        if (Double.isNaN(values[row])) {
          throw new InputException(
              "Column " + Messages.quote(name) + " holds numbers, and --blank-as is not one.");
        }
      }
    }
    return ColumnBuilder.of(name, values);
  }

  private Column factor(String name, Factor.Kind kind, int rows) throws IOException {
    List<String> labels = new ArrayList<>();
    for (int left = count(TableReader.MAX_ROWS); left > 0; left--) {
      labels.add(text());
    }
    int[] codes = new int[rows];
    block((long) Integer.BYTES * rows).asIntBuffer().get(codes);
    if (new HashSet<>(labels).size() < labels.size()
        || Arrays.stream(codes).anyMatch(code -> code < -1 || code >= labels.size())) {
      throw new IOException(
          "column "
              + Messages.quote(name)
              + " has a label twice, or a cell that is none of its labels");
    }
    Set<String> spellings = Objects.requireNonNullElse(missing.spellings(), Set.of());
    Set<String> kept = new LinkedHashSet<>(labels);
    kept.removeAll(spellings);
    kept.remove("");
    List<String> declared = new ArrayList<>(kept);
    String blank = missing.blank();
    if (blank != null && !kept.contains(blank)) {
      declared.add(0, blank);
    }
    Map<String, Integer> index = new HashMap<>();
    declared.forEach(label -> index.put(label, index.size()));
    Arrays.setAll(
        codes,
        row -> {
          String label = codes[row] < 0 ? "" : labels.get(codes[row]);
          return index.getOrDefault(label.isEmpty() && blank != null ? blank : label, -1);
        });
    return Factor.of(name, kind, List.copyOf(declared), codes);
  }

  private String text() throws IOException {
    return new String(block(count(TableReader.MAX_CELL_LENGTH)).array(), StandardCharsets.UTF_8);
  }

  private int count(int most) throws IOException {
    int count = in.readInt();
    if (count < 0 || count > most) {
      throw new IOException("it has a size of " + count + " where the most is " + most);
    }
    return count;
  }

  private ByteBuffer block(long length) throws IOException {
    byte[] bytes = in.readNBytes((int) Math.min(Integer.MAX_VALUE, length));
    if (bytes.length < length) {
      throw new EOFException();
    }
    return ByteBuffer.wrap(bytes);
  }
}
