package org.mcprox.io;

import java.nio.charset.Charset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/** What to assume about a table's file. Whatever is not set is detected. Immutable. */
public final class TableFormat {
  private static final TableFormat DETECTED =
      new TableFormat(null, null, null, null, null, null, null);

  private final @Nullable Character delimiter;
  private final @Nullable Character decimalMark;
  private final @Nullable Charset encoding;
  private final @Nullable Boolean header;
  private final @Nullable String sheet;
  private final @Nullable List<String> missing;
  private final @Nullable String blank;

  private TableFormat(
      @Nullable Character delimiter,
      @Nullable Character decimalMark,
      @Nullable Charset encoding,
      @Nullable Boolean header,
      @Nullable String sheet,
      @Nullable List<String> missing,
      @Nullable String blank) {
    this.missing = missing;
    this.blank = blank;
    this.delimiter = delimiter;
    this.decimalMark = decimalMark;
    this.encoding = encoding;
    this.header = header;
    this.sheet = sheet;
  }

  /** Detects everything. */
  public static TableFormat detect() {
    return DETECTED;
  }

  /** What separates cells. A space stands for any run of spaces and tabs. */
  public TableFormat delimiter(char value) {
    if (value == '"' || value == '\n' || value == '\r' || Character.isLetterOrDigit(value)) {
      throw new InputException("The delimiter cannot be a quote, a line end, a letter or a digit.");
    }
    return new TableFormat(value, decimalMark, encoding, header, sheet, missing, blank);
  }

  public Optional<Character> delimiter() {
    return Optional.ofNullable(delimiter);
  }

  /** A point or a comma. */
  public TableFormat decimalMark(char value) {
    if (value != '.' && value != ',') {
      throw new InputException("The decimal mark must be '.' or ',', not '" + value + "'.");
    }
    return new TableFormat(delimiter, value, encoding, header, sheet, missing, blank);
  }

  public Optional<Character> decimalMark() {
    return Optional.ofNullable(decimalMark);
  }

  public TableFormat encoding(Charset value) {
    return new TableFormat(delimiter, decimalMark, value, header, sheet, missing, blank);
  }

  public Optional<Charset> encoding() {
    return Optional.ofNullable(encoding);
  }

  /** Whether the first row names the columns. Without names they are V1, V2 and so on. */
  public TableFormat header(boolean present) {
    return new TableFormat(delimiter, decimalMark, encoding, present, sheet, missing, blank);
  }

  public Optional<Boolean> header() {
    return Optional.ofNullable(header);
  }

  /** The sheet of a workbook, by name or by its number from 1. */
  public TableFormat sheet(String nameOrNumber) {
    return new TableFormat(delimiter, decimalMark, encoding, header, nameOrNumber, missing, blank);
  }

  public Optional<String> sheet() {
    return Optional.ofNullable(sheet);
  }

  /** The spellings of a missing cell, in place of the usual ones. An empty cell stays missing. */
  public TableFormat missing(List<String> spellings) {
    return new TableFormat(
        delimiter,
        decimalMark,
        encoding,
        header,
        sheet,
        spellings.stream().map(String::strip).toList(),
        blank);
  }

  public Optional<List<String>> missing() {
    return Optional.ofNullable(missing);
  }

  /**
   * What an empty cell means, as 0 for a box that was not ticked. Rows of empty cells then count.
   */
  public TableFormat blankAs(String value) {
    if (value.isBlank()) {
      throw new InputException("--blank-as needs a value, such as 0.");
    }
    return new TableFormat(delimiter, decimalMark, encoding, header, sheet, missing, value.strip());
  }

  public Optional<String> blankAs() {
    return Optional.ofNullable(blank);
  }
}
