package org.mcprox.io.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds, in a table's first rows, the titles, the header and a column of row names. */
public final class Layout {
  private static final int MOST_TITLES = 60;

  private final List<List<String>> rows;
  private final int[] lines;
  private final boolean ragged;
  private final int width;
  private final int usedColumns;
  private int titles;
  private List<String> header = List.of();
  private int rowNames = -1;

  /**
   * Looks at rows that are not blank.
   *
   * @param ragged whether rows leave out their last cells when those are empty, as a sheet's do
   */
  public Layout(List<List<String>> rows, int[] lines, boolean ragged) {
    this.rows = rows;
    this.lines = lines;
    this.ragged = ragged;
    List<List<String>> later = rows.subList(rows.size() / 2, rows.size());
    BitSet used = new BitSet();
    for (List<String> row : later) {
      for (int column = 0; column < row.size(); column++) {
        if (!row.get(column).isEmpty()) {
          used.set(column);
        }
      }
    }
    usedColumns = used.cardinality();
    width = ragged ? used.length() : commonWidth(later);
    while (titles < Math.min(MOST_TITLES, rows.size() - 1) && isTitle(titles)) {
      titles++;
    }
  }

  /** The most frequent number of cells; of two as frequent, the first to get there. */
  static int commonWidth(List<List<String>> rows) {
    Map<Integer, Integer> counts = new HashMap<>();
    int common = 0;
    int most = 0;
    for (List<String> row : rows) {
      int count = counts.getOrDefault(row.size(), 0) + 1;
      counts.put(row.size(), count);
      if (count > most) {
        most = count;
        common = row.size();
      }
    }
    return common;
  }

  /** The rows before the header, or before the data. */
  int titles() {
    return titles;
  }

  HeaderEvidence.Verdict verdict() {
    return isShortOfRowNames(titles)
            && !evidence(titles).verdict().equals(HeaderEvidence.Verdict.DATA)
        ? HeaderEvidence.Verdict.HEADER
        : evidence(titles).verdict();
  }

  /** Takes the first row after the titles for the names. */
  void takeHeader() {
    header = new ArrayList<>(cells(titles));
    if (isShortOfRowNames(titles)) {
      header.add(0, "");
    }
    int first = 0;
    while (first < header.size() - 1
        && header.get(first).isEmpty()
        && isEmptyBelow(titles, first)) {
      first++;
    }
    String name = header.get(first);
    boolean unnamed = name.isEmpty() || name.equals("Unnamed: 0") || name.equals("...1");
    rowNames = unnamed && first < header.size() - 1 ? first : -1;
  }

  /** A name for each column, some perhaps empty; none if there is no header. */
  List<String> header() {
    return header;
  }

  /** The column of R's row names or pandas' index, or -1. */
  int rowNames() {
    return rowNames;
  }

  int width() {
    return header.isEmpty() ? width : header.size();
  }

  /** A row's cells, without the comment sign that NumPy puts before a header. */
  private List<String> cells(int index) {
    List<String> row = rows.get(index);
    if (row.get(0).equals("#") && row.size() == width + 1 && !ragged) {
      return row.subList(1, row.size());
    } else if (row.get(0).startsWith("# ") && !row.get(0).startsWith("# of ")) {
      row = new ArrayList<>(row);
      row.set(0, row.get(0).substring(2).strip());
    }
    return row;
  }

  private HeaderEvidence evidence(int index) {
    return new HeaderEvidence(
        cells(index), rows.subList(index + 1, rows.size()), isShortOfRowNames(index) ? 1 : 0);
  }

  /** R's write.table gives no cell of the header to its row names, which are all different. */
  private boolean isShortOfRowNames(int index) {
    if (ragged || cells(index).size() != width - 1 || isEmptyBelow(index, width - 1)) {
      return false;
    }
    Set<String> seen = new HashSet<>();
    NumberParser parser = new NumberParser(true, true);
    int fractions = 0;
    for (List<String> row : rows.subList(index + 1, rows.size())) {
      fractions += Math.abs(parser.parse(row.get(0)) % 1) > 0 ? 1 : 0;
      if (!seen.add(row.get(0))) {
        return false;
      }
    }
    // Resampling in R gives some names such as 12.1, but a column of fractions is data.
    return 5 * fractions < 4 * seen.size();
  }

  private boolean isEmptyBelow(int index, int column) {
    for (List<String> row : rows.subList(index + 1, rows.size())) {
      if (column < row.size() && !row.get(column).isEmpty()) {
        return false;
      }
    }
    return true;
  }

  private boolean isTitle(int index) {
    if (filled(index) == 1 && usedColumns > 1 && isLoneTitle(index)) {
      return true;
    }
    // Anything else is a title only if it is not a whole row and a clear header follows it.
    for (int next = index + 1;
        next < Math.min(rows.size() - 1, MOST_TITLES + 1) && isLoose(next - 1);
        next++) {
      if (filled(next) >= Math.max(2, usedColumns - 1)
          && (ragged || Math.abs(cells(next).size() - width) <= 1)
          && evidence(next).isClearHeader()) {
        return true;
      }
    }
    return false;
  }

  /** Whether a row of one cell is not data with many cells missing, nor an index's header. */
  private boolean isLoneTitle(int index) {
    List<String> row = rows.get(index);
    int column = 0;
    while (row.get(column).isEmpty()) {
      column++;
    }
    String cell = row.get(column);
    if (!Double.isNaN(new NumberParser(true, true).parse(cell))
        || Labels.isMissing(cell)
        || Labels.truth(cell) >= 0) {
      return false;
    }
    for (List<String> other : rows.subList(index + 1, rows.size())) {
      if (column < other.size() && other.get(column).equals(cell) && other.size() > 1) {
        return false;
      }
    }
    return usedColumns > 2 || (column == 0 && !isShortOfRowNames(index));
  }

  private boolean isLoose(int index) {
    List<String> row = rows.get(index);
    return filled(index) < usedColumns
        || (!ragged && row.size() != width)
        || row.get(0).startsWith("#")
        || lines[index + 1] > lines[index] + 1;
  }

  private int filled(int index) {
    return rows.get(index).size() - Collections.frequency(rows.get(index), "");
  }
}
