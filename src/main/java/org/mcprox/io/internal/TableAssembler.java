package org.mcprox.io.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.TableFormat;

/**
 * Turns a stream of cells into columns. It holds the first rows back until {@link Layout} has found
 * the header among them; later cells go straight to their columns.
 */
final class TableAssembler {
  private static final int HEAD_ROWS = 128;
  private static final int HEAD_CELLS = 100_000;
  private static final int LEAST_HEAD_ROWS = 16;

  private final String source;
  private final boolean sheet;
  private final @Nullable Boolean hasHeader;
  private final NumberParser parser;
  private final MissingCells missingCells;
  private final TableReader.Extent extent;
  private final List<String> notes = new ArrayList<>();
  private final List<List<String>> head = new ArrayList<>();
  private List<String> headRow = new ArrayList<>();
  private @Nullable Layout layout;
  private ColumnBuilder[] builders = {};
  private int leastWidth;
  private int[] lines = new int[HEAD_ROWS];
  private int rows;
  private int blankRows;

  /** Where blanks have a meaning, the lines of blank rows that have not been stored yet. */
  private final Deque<Integer> blankLines = new ArrayDeque<>();

  private boolean replaying;
  private int line;
  private int cells;

  /** Empty cells wait here until a filled one shows that the row is not blank. */
  private int stored;

  TableAssembler(
      String source,
      boolean sheet,
      TableFormat format,
      NumberParser parser,
      TableReader.Extent extent) {
    this.source = source;
    this.sheet = sheet;
    hasHeader = format.header().orElse(null);
    missingCells = MissingCells.of(format);
    this.parser = parser;
    this.extent = extent;
  }

  void beginRow(long number) {
    if (number > TableReader.MAX_ROWS) {
      throw error(number, "a table can have at most " + TableReader.MAX_ROWS + " rows");
    }
    // A sheet leaves its empty rows out.
    for (int gap = line + 1;
        sheet && missingCells.blank() != null && gap < number && !replaying;
        gap++) {
      blankLines.add(gap);
    }
    storeBlankRows((int) number);
    line = (int) number;
    cells = 0;
    stored = 0;
  }

  void addCell(char[] chars, int start, int end) {
    int from = start;
    int to = end;
    while (from < to && isSpace(chars[from])) {
      from++;
    }
    while (from < to && isSpace(chars[to - 1])) {
      to--;
    }
    int column = cells++;
    if (to - from > TableReader.MAX_CELL_LENGTH) {
      throw error(line, TableReader.CELL_TOO_LONG);
    } else if (column < builders.length) {
      if (from < to) {
        padTo(column);
        builders[stored++].add(chars, from, to);
      }
    } else if (column >= TableReader.MAX_COLUMNS) {
      throw error(line, "a table can have at most " + TableReader.MAX_COLUMNS + " columns");
    } else {
      if (layout == null) {
        headRow.add(new String(chars, from, to - from));
      }
      stored = from < to ? cells : stored;
    }
  }

  private static boolean isSpace(char c) {
    return c <= ' ' || (c >= 0xA0 && (Character.isSpaceChar(c) || c == '\ufeff' || c == '\u200b'));
  }

  private void padTo(int column) {
    while (stored < column) {
      builders[stored++].addBlank();
    }
  }

  void endRow() {
    if (stored == 0) {
      if (cells > 1 && missingCells.blank() != null) {
        blankLines.add(line);
      } else {
        blankRows += cells > 1 ? 1 : 0;
      }
      headRow.clear();
      return;
    }
    countRow(line);
    if (layout == null) {
      head.add(headRow);
      headRow = new ArrayList<>();
      if (rows == HEAD_ROWS || (rows >= LEAST_HEAD_ROWS && (long) rows * cells > HEAD_CELLS)) {
        begin();
      }
    } else if (stored > builders.length || (cells < leastWidth && !sheet)) {
      throw error(
          line,
          "there "
              + (cells == 1 ? "is " : "are ")
              + Messages.count(cells, "cell")
              + ", where "
              + (layout.header().isEmpty() ? "other rows have " : "the header has ")
              + builders.length
              + (sheet
                  ? ""
                  : cells < leastWidth
                      ? ". Write NA for a missing cell"
                      : ". Put quotes around a cell that holds the delimiter"));
    } else {
      padTo(builders.length);
    }
  }

  private void countRow(int number) {
    if (rows == lines.length) {
      lines = Arrays.copyOf(lines, 2 * rows);
    }
    lines[rows++] = number;
  }

  private void storeBlankRows(int before) {
    while (layout != null && !blankLines.isEmpty() && blankLines.peek() < before) {
      countRow(blankLines.remove());
      stored = 0;
      padTo(builders.length);
    }
  }

  /** Under the names, Qualtrics writes each question's text and then its own identifiers. */
  private void dropQualtricsRows() {
    for (int index = 1; index < Math.min(head.size(), 4); index++) {
      if (head.get(index).get(0).startsWith("{\"ImportId\":")) {
        head.subList(1, index + 1).clear();
        System.arraycopy(lines, index + 1, lines, 1, head.size() - 1);
        notes.add(
            "Skipped " + Messages.count(index, "row") + " of Qualtrics' headings under the names.");
        return;
      }
    }
  }

  /** Settles the layout, and replays the rows that were held back. */
  private Layout begin() {
    dropQualtricsRows();
    int lastLine = line;
    int[] headLines = lines.clone();
    Layout found = new Layout(head, headLines, sheet);
    int first = found.titles();
    if (first > 0) {
      notes.add(
          "Skipped "
              + Messages.count(first, "title row")
              + " before "
              + unit()
              + " "
              + headLines[first]
              + ".");
    }
    if (hasHeader != null ? hasHeader : detectHeader(found)) {
      found.takeHeader();
      first++;
    }
    layout = found;
    int expected = extent.rows(source, found.width()) - first;
    builders = new ColumnBuilder[sheet && found.header().isEmpty() ? widest(first) : found.width()];
    for (int column = 0; column < builders.length; column++) {
      builders[column] =
          new ColumnBuilder(parser, missingCells, Math.max(expected, head.size() - first));
    }
    leastWidth = builders.length;
    while (!found.header().isEmpty()
        && leastWidth > 0
        && found.header().get(leastWidth - 1).isEmpty()) {
      leastWidth--;
    }
    int firstData = first == 0 ? 0 : headLines[first - 1];
    blankLines.removeIf(blank -> blank < firstData);
    replaying = true;
    rows = 0;
    for (int index = first; index < head.size(); index++) {
      beginRow(headLines[index]);
      for (String cell : head.get(index)) {
        addCell(cell.toCharArray(), 0, cell.length());
      }
      endRow();
    }
    replaying = false;
    line = lastLine;
    head.clear();
    return found;
  }

  private int widest(int first) {
    return head.subList(first, head.size()).stream().mapToInt(List::size).max().orElse(0);
  }

  private boolean detectHeader(Layout found) {
    HeaderEvidence.Verdict verdict = found.verdict();
    if (verdict == HeaderEvidence.Verdict.UNCLEAR) {
      throw error(
          lines[found.titles()],
          "the cells "
              + Messages.some(head.get(found.titles()), 4)
              + " could be names or data. Say which with --header or --no-header");
    } else if (verdict == HeaderEvidence.Verdict.DATA) {
      notes.add("There is no header, so the columns are named V1, V2 and so on.");
    }
    return verdict == HeaderEvidence.Verdict.HEADER;
  }

  /** The columns, without row names and without empty ones that have no name. */
  List<Column> finish() {
    if (rows == 0 && layout == null) {
      throw new InputException("Cannot read " + source + ": it is empty.");
    }
    Layout found = layout == null ? begin() : layout;
    storeBlankRows(Integer.MAX_VALUE);
    if (rows == 0) {
      throw new InputException("Cannot read " + source + ": it has a header and no rows.");
    }
    if (found.rowNames() >= 0) {
      notes.add("Skipped the first column, which holds row names.");
    }
    if (blankRows > 0) {
      notes.add("Skipped " + Messages.count(blankRows, "blank row") + ".");
    }
    int from = 0;
    int to = builders.length;
    while (found.header().isEmpty() && from < to - 1 && builders[from].isBlank()) {
      from++;
    }
    while (found.header().isEmpty() && from < to - 1 && builders[to - 1].isBlank()) {
      to--;
    }
    Map<String, Column> columns = new LinkedHashMap<>();
    for (int index = from; index < to; index++) {
      String name =
          found.header().isEmpty()
              ? "V" + (index - from + 1)
              : Labels.unguard(found.header().get(index));
      if (index == found.rowNames() || (name.isEmpty() && builders[index].isBlank())) {
        builders[index].ignore();
        continue;
      } else if (name.isEmpty()) {
        name = "V" + (index + 1);
        notes.add("Column " + (index + 1) + " has no name, and is called " + name + ".");
      }
      if (columns.put(name, builders[index].build(name)) != null) {
        throw new InputException(
            "Two columns of "
                + source
                + " are named "
                + Messages.quote(name)
                + ". Rename one, or give --no-header if the first row is data.");
      }
    }
    if (columns.isEmpty()) {
      throw new InputException("Cannot read " + source + ": it has no columns.");
    }
    return List.copyOf(columns.values());
  }

  /** The flags of {@link NumberParser} over all numeric columns. */
  int numberTraits() {
    int traits = 0;
    for (ColumnBuilder builder : builders) {
      traits |= builder.traits();
    }
    return traits;
  }

  List<String> notes() {
    return notes;
  }

  Origin origin(String sha256, List<String> allNotes) {
    return new Origin(sha256, allNotes, unit(), Arrays.copyOf(lines, rows));
  }

  InputException error(long number, String cause) {
    return new InputException("At " + unit() + " " + number + " of " + source + ": " + cause + ".");
  }

  private String unit() {
    return sheet ? "row" : "line";
  }
}
