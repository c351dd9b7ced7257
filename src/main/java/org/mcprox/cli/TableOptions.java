package org.mcprox.cli;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.TableFormat;
import org.mcprox.io.internal.Columns;
import org.mcprox.io.internal.Messages;
import picocli.CommandLine.Option;

/** How to read a table, for every command that takes one. */
final class TableOptions {
  @Option(
      names = "--columns",
      split = ",",
      paramLabel = "NAME",
      description = "Use only these columns.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--exclude",
      split = ",",
      paramLabel = "NAME",
      description = "Leave these columns out.")
  List<String> exclude = new ArrayList<>();

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "What separates cells: a character, 'tab' or 'space'. Default: detected.")
  @Nullable String delimiter;

  @Option(names = "--decimal", paramLabel = ".|,", description = "Default: detected.")
  @Nullable Character decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Such as UTF-8 or windows-1250. Default: detected.")
  @Nullable String encoding;

  @Option(
      names = "--header",
      negatable = true,
      description = "Whether the first row names the columns. Default: detected.")
  @Nullable Boolean header;

  @Option(names = "--sheet", paramLabel = "NAME|N", description = "The sheet of an xlsx workbook.")
  @Nullable String sheet;

  @Option(
      names = "--na",
      split = ",",
      paramLabel = "TEXT",
      description = "The spellings of a missing cell, in place of NA, N/A, NaN, ? and the like.")
  @Nullable List<String> missing;

  @Option(
      names = "--blank-as",
      paramLabel = "VALUE",
      description = "What an empty cell means, as 0 for tick boxes.")
  @Nullable String blank;

  /** The chosen columns of the file. What was read is told to {@code notes}. */
  Table read(Path path, Consumer<String> notes) {
    return choose(readAll(path, notes));
  }

  Table readAll(Path path, Consumer<String> notes) {
    Table table = Table.read(path, format());
    long missing = 0;
    for (Column column : table.columns()) {
      missing += column.missingCount();
    }
    notes.accept(
        "Read "
            + (path.toString().equals("-") ? "standard input" : path)
            + ": "
            + Messages.count(table.rows(), "row")
            + ", "
            + Messages.count(table.names().size(), "column")
            + (missing == 0 ? "." : ", " + Messages.count(missing, "missing cell") + "."));
    table.notes().forEach(notes);
    return table;
  }

  Table choose(Table table) {
    List<String> unwanted = Columns.rejoin(table, exclude);
    unwanted.forEach(table::column);
    Table chosen = columns.isEmpty() ? table : table.select(Columns.rejoin(table, columns));
    if (exclude.isEmpty()) {
      return chosen;
    }
    Table rest = chosen.without(unwanted.stream().filter(chosen::has).toList());
    if (rest.names().isEmpty()) {
      throw new InputException("--exclude leaves no column.");
    }
    return rest;
  }

  boolean isGiven() {
    return !columns.isEmpty()
        || !exclude.isEmpty()
        || Stream.of(delimiter, decimal, encoding, header, sheet, missing, blank)
            .anyMatch(Objects::nonNull);
  }

  private TableFormat format() {
    TableFormat format = TableFormat.detect();
    if (delimiter != null) {
      format = format.delimiter(delimiter(delimiter));
    }
    if (decimal != null) {
      format = format.decimalMark(decimal);
    }
    if (encoding != null) {
      format = format.encoding(charset(encoding));
    }
    if (header != null) {
      format = format.header(header);
    }
    format = missing == null ? format : format.missing(missing);
    format = blank == null ? format : format.blankAs(blank);
    return sheet == null ? format : format.sheet(sheet);
  }

  private static char delimiter(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      default -> {
        if (text.length() != 1) {
          throw new InputException(
              "--delimiter takes one character, 'tab' or 'space', not "
                  + Messages.quote(text)
                  + ".");
        }
        yield text.charAt(0);
      }
    };
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new InputException(
          "Unknown --encoding " + Messages.quote(name) + ": try UTF-8, UTF-16 or windows-1252.", e);
    }
  }
}
