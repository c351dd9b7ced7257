package org.mcprox.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.TableFormat;

/** Reads a table's file, whichever way it was saved. */
public final class TableReader {
  static final int MAX_ROWS = 500_000_000;
  static final int MAX_COLUMNS = 200_000;
  static final int MAX_CELL_LENGTH = 100_000;
  static final String CELL_TOO_LONG = "a cell is longer than " + MAX_CELL_LENGTH + " characters";

  /** Below this size, growing the columns costs less than counting the lines first. */
  private static final long COUNTED_SIZE = 8 << 20;

  /** At least one column, all of one length. */
  public record Result(List<Column> columns, Origin origin) {}

  /** A file's size as known before it is parsed, or zeros. It lets columns be allocated once. */
  record Extent(long lines, long bytes) {
    int rows(String source, int width) {
      long rows = Math.min(Math.min(lines, MAX_ROWS), bytes / Math.max(1, width));
      if (rows * width > Runtime.getRuntime().maxMemory()) {
        throw tooLarge(source + " (" + rows + " rows of " + width + " cells)");
      }
      return (int) rows;
    }
  }

  private TableReader() {}

  public static Result read(Path path, TableFormat format) {
    try (TextInput input = TextInput.open(path, format.encoding().orElse(null))) {
      try {
        return input.isDataFrame() ? DataFrames.read(input, format) : read(path, input, format);
      } catch (IOException e) {
        throw input.failure(e);
      } catch (OutOfMemoryError e) {
        // The columns are unreachable by now, so there is room for the message.
        throw tooLarge(input.name());
      }
    }
  }

  private static Result read(Path path, TextInput input, TableFormat format) throws IOException {
    boolean workbook = input.isZip();
    char mark = format.decimalMark().orElse('?');
    NumberParser parser = new NumberParser(mark != ',' || workbook, mark != '.');
    TableAssembler table =
        new TableAssembler(
            input.name(),
            workbook,
            format,
            parser,
            workbook || input.isGzip() ? new Extent(0, 0) : measure(path));
    List<String> notes = new ArrayList<>();
    char delimiter = ',';
    if (workbook) {
      notes.add(
          "Read the sheet "
              + Messages.quote(Workbooks.read(input, format.sheet().orElse(null), table))
              + ".");
    } else if (format.sheet().isPresent()) {
      throw new InputException(
          "--sheet was given, but " + input.name() + " is not an xlsx workbook.");
    } else {
      delimiter = DelimitedText.read(input.reader(), format.delimiter().orElse(null), table);
      notes.addAll(input.notes());
      if (delimiter != ',' && format.delimiter().isEmpty()) {
        notes.add("Cells are separated by " + describe(delimiter) + ".");
      }
    }
    List<Column> columns = table.finish();
    int traits = table.numberTraits();
    if (mark == '?' && (traits & NumberParser.COMMA) != 0) {
      requireDecimalComma(input.name(), traits, delimiter);
      notes.add("The decimal mark is a comma.");
    }
    notes.addAll(table.notes());
    return new Result(columns, table.origin(input.sha256(), notes));
  }

  private static void requireDecimalComma(String source, int traits, char delimiter) {
    if ((traits & NumberParser.POINT) != 0) {
      throw new InputException(
          "Some numbers in "
              + source
              + " have a point and some a comma. Save"
              + " it without thousands separators, or name the decimal mark with --decimal.");
    } else if ((traits & NumberParser.SURE_COMMA) == 0 && delimiter != ';') {
      throw new InputException(
          "In "
              + source
              + ", the comma in numbers such as 1,234 may mark decimals"
              + " or thousands. Give --decimal , or save it without thousands separators.");
    }
  }

  private static String describe(char delimiter) {
    return switch (delimiter) {
      case ';' -> "semicolons";
      case '\t' -> "tabs";
      case ' ' -> "spaces";
      default -> "'" + delimiter + "'";
    };
  }

  /** Counts the lines of a large plain file. */
  private static Extent measure(Path path) throws IOException {
    if (path.toString().equals("-")
        || !Files.isRegularFile(path)
        || Files.size(path) < COUNTED_SIZE) {
      return new Extent(0, 0);
    }
    long lines = 0;
    byte last = '\n';
    byte[] block = new byte[1 << 16];
    try (InputStream in = Files.newInputStream(path)) {
      for (int count; (count = in.read(block)) > 0; last = block[count - 1]) {
        lines += lineEnds(block, count);
      }
    }
    return new Extent(lines + (last == '\n' ? 0 : 1), Files.size(path));
  }

  /** Counts line ends, but for most of those that close an empty line. */
  private static int lineEnds(byte[] block, int count) {
    int ends = 0;
    for (int at = 0; at < count; at++) {
      if (block[at] == '\n') {
        boolean empty = at > 1 && block[block[at - 1] == '\r' ? at - 2 : at - 1] == '\n';
        ends += empty ? 0 : 1;
      }
    }
    return ends;
  }

  private static InputException tooLarge(String what) {
    return new InputException(
        "The table in "
            + what
            + " does not fit in the "
            + (Runtime.getRuntime().maxMemory() >> 20)
            + " MB that Java may use. A cell takes 8 bytes,"
            + " or 1 in a column of few values. Raise the limit with Java's -Xmx option.");
  }
}
