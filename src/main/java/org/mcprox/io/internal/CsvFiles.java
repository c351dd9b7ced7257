package org.mcprox.io.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.io.OutputFile;

/**
 * Result files in CSV. A row is a list of strings, numbers, booleans and nulls; null and NaN are
 * written as empty cells, and text that a spreadsheet would run gets an apostrophe before it.
 */
public final class CsvFiles {
  private CsvFiles() {}

  /** The rows are walked each time the file is written. */
  public static OutputFile of(String name, List<String> header, Iterable<? extends List<?>> rows) {
    return new OutputFile(name, out -> write(out, header, rows.iterator()));
  }

  /** For rows that are made as they are written. */
  public static OutputFile streamed(
      String name, List<String> header, Supplier<Stream<? extends List<?>>> rows) {
    return new OutputFile(name, out -> write(out, header, rows.get().iterator()));
  }

  /** A row that may hold nulls. */
  public static List<@Nullable Object> row(@Nullable Object... cells) {
    return Arrays.asList(cells);
  }

  private static void write(OutputStream out, List<String> header, Iterator<? extends List<?>> rows)
      throws IOException {
    Writer text = new OutputStreamWriter(out, UTF_8);
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(text);
    try {
      csv.writeRecord(cells(header));
      while (rows.hasNext()) {
        csv.writeRecord(cells(rows.next()));
      }
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    }
    csv.flush();
    text.flush();
  }

  private static String[] cells(List<?> row) {
    String[] cells = new String[row.size()];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = cell(row.get(i));
    }
    return cells;
  }

  private static String cell(@Nullable Object value) {
    if (value instanceof Double number) {
      return number.isNaN() ? "" : Labels.spell(number);
    } else if (value instanceof Float number) {
      return Float.isFinite(number)
          ? NumberOutput.toString(number, true)
          : cell(number.doubleValue());
    } else if (value instanceof Number || value instanceof Boolean) {
      return value.toString();
    }
    return value == null ? "" : Labels.guard(value.toString());
  }
}
