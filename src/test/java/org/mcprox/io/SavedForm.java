package org.mcprox.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** The ways in which users save one table. The first row of a grid is its header. */
public enum SavedForm {
  COMMA(grid -> utf8(join(grid, ","))),
  SEMICOLON(grid -> utf8(join(grid, ";"))),
  TAB(grid -> utf8(join(grid, "\t"))),
  BAR(grid -> utf8(join(grid, "|"))),
  SPACE(grid -> utf8(join(grid, " "))),
  ALIGNED_SPACES(
      grid -> utf8(join(all(grid, cell -> " ".repeat(12 - cell.length()) + cell + " "), ""))),
  DECIMAL_COMMA(grid -> utf8(join(body(grid, SavedForm::comma), ";"))),
  DECIMAL_COMMA_AND_TAB(grid -> utf8(join(body(grid, SavedForm::comma), "\t"))),
  DECIMAL_COMMA_AND_SPACE(grid -> utf8(join(body(grid, SavedForm::comma), " "))),
  DECIMAL_COMMA_IN_QUOTES(grid -> utf8(join(body(grid, cell -> '"' + comma(cell) + '"'), ","))),
  EXCEL_SEPARATOR_LINE(grid -> utf8("sep=;\r\n" + join(grid, ";"))),
  QUOTES(grid -> utf8(join(all(grid, cell -> '"' + cell + '"'), ","))),
  CRLF(grid -> utf8(join(grid, ",").replace("\n", "\r\n"))),
  CR(grid -> utf8(join(grid, ",").replace('\n', '\r'))),
  CR_CRLF(grid -> utf8(join(grid, ",").replace("\n", "\r\r\n"))),
  NO_LAST_LINE_END(grid -> utf8(join(grid, ",").strip())),
  TRAILING_DELIMITER(grid -> utf8(join(grid, ",").replace("\n", ",\n"))),
  GZIP(grid -> gzip(utf8(join(grid, ",")))),
  XLSX(grid -> xlsx(grid, 0, 0)),
  XLSX_WITH_TITLE_AND_MARGIN(grid -> xlsx(grid, 3, 1)),
  STANDARD_INPUT(grid -> utf8(join(grid, ","))),
  STANDARD_INPUT_GZIP(grid -> gzip(utf8(join(grid, "\t")))),
  UTF8_BOM(grid -> utf8("\ufeff" + join(all(grid, cell -> '"' + cell + '"'), ","))),
  UTF16_LITTLE(grid -> ("\ufeff" + join(grid, "\t")).getBytes(StandardCharsets.UTF_16LE)),
  UTF16_BIG(grid -> join(grid, ",").getBytes(StandardCharsets.UTF_16)),
  UTF16_NO_BOM(grid -> join(grid, ",").getBytes(StandardCharsets.UTF_16LE)),
  WINDOWS_1252(grid -> join(grid, ";").getBytes(Charset.forName("windows-1252"))),
  TITLES(grid -> utf8("Survey of pupils\nWave 2, spring 2020\n\n" + join(grid, ","))),
  PADDED_TITLES(
      grid -> utf8("Survey, wave 2" + blank(grid) + blank(grid) + join(grid, ";") + blank(grid))),
  TITLE_AND_SPACES(grid -> utf8("Survey of pupils\n" + join(grid, " "))),
  COMMENTS(grid -> utf8("# exported today\n# by a script, with care\n" + join(grid, ","))),
  NUMPY_HEADER(grid -> utf8("# " + join(grid, " "))),
  BLANK_ROWS(grid -> utf8("\n" + join(grid, ",").replace("\n", "\n \n"))),
  SPACES_AROUND_CELLS(grid -> utf8(join(all(grid, cell -> " " + cell + "  "), ","))),
  SPACES_AROUND_QUOTES(grid -> utf8(join(all(grid, cell -> " \"" + cell + "\" "), ","))),
  NO_HEADER(grid -> utf8(join(grid.subList(1, grid.size()), ","))),
  R_WRITE_CSV(grid -> utf8("\"\"," + join(numbered(grid, "\"%d\""), ","))),
  R_WRITE_TABLE(grid -> utf8(join(numbered(grid, "\"case %d\""), " "))),
  PANDAS_INDEX(grid -> utf8("," + join(numbered(grid, "%d"), ","))),
  PANDAS_INDEX_SAVED_AGAIN(grid -> utf8("Unnamed: 0," + join(numbered(grid, "%d"), ","))),
  MISSING_EMPTY(grid -> missing(grid, "")),
  MISSING_NAN(grid -> missing(grid, "NaN")),
  MISSING_N_A(grid -> missing(grid, "N/A")),
  MISSING_DOT(grid -> missing(grid, ".")),
  YES_NO(grid -> recode(grid, (row, column) -> "No yes")),
  TRUE_FALSE(grid -> recode(grid, (row, column) -> "FALSE TRUE")),
  POINT_ZERO(grid -> recode(grid, (row, column) -> row % 2 == 0 ? "0.0 1.0" : "0 1")),
  MIXED_SPELLINGS(
      grid ->
          recode(
              grid,
              (row, column) -> List.of("No yes", "false TRUE", "0 1.0", "no Yes").get(row % 4))),
  ONE_TWO(grid -> recode(grid, (row, column) -> "1 2")),
  PLUS_MINUS_ONE(grid -> recode(grid, (row, column) -> row % 2 == 0 ? "-1 +1" : "-1 1")),
  OWN_LABELS(
      grid ->
          recode(grid, (row, column) -> List.of("absent Present", "f m", "2 10").get(column % 3)));

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<List<List<String>>, byte[]> saver;

  SavedForm(Function<List<List<String>>, byte[]> saver) {
    this.saver = saver;
  }

  /** Saves the grid, whose missing cells are NA and whose binary columns are 0/1, and reads it. */
  public Table roundTrip(List<List<String>> grid, Path folder) throws IOException {
    byte[] bytes = saver.apply(grid);
    if (!name().startsWith("STANDARD_INPUT")) {
      return Table.read(Files.write(folder.resolve("saved"), bytes));
    }
    InputStream original = System.in;
    try {
      System.setIn(new ByteArrayInputStream(bytes));
      return Table.read(Path.of("-"));
    } finally {
      System.setIn(original);
    }
  }

  /** Whether binary columns get other labels. */
  public boolean recodes() {
    return compareTo(YES_NO) >= 0;
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  private static String comma(String cell) {
    return cell.replace('.', ',');
  }

  private static String blank(List<List<String>> grid) {
    return ";".repeat(grid.get(0).size() - 1) + "\n";
  }

  private static String join(List<List<String>> grid, String delimiter) {
    return grid.stream()
        .map(row -> String.join(delimiter, row) + "\n")
        .collect(Collectors.joining());
  }

  private static List<List<String>> all(List<List<String>> grid, UnaryOperator<String> change) {
    return grid.stream().map(row -> row.stream().map(change).toList()).toList();
  }

  private static List<List<String>> body(List<List<String>> grid, UnaryOperator<String> change) {
    List<List<String>> changed = new ArrayList<>(all(grid, change));
    changed.set(0, grid.get(0));
    return changed;
  }

  private static List<List<String>> numbered(List<List<String>> grid, String pattern) {
    List<List<String>> changed = new ArrayList<>(grid);
    for (int row = 1; row < grid.size(); row++) {
      changed.set(row, new ArrayList<>(grid.get(row)));
      changed.get(row).add(0, String.format(Locale.ROOT, pattern, row));
    }
    return changed;
  }

  private static byte[] missing(List<List<String>> grid, String mark) {
    return utf8(join(body(grid, cell -> cell.equals("NA") ? mark : cell), ","));
  }

  private static byte[] recode(
      List<List<String>> grid, BiFunction<Integer, Integer, String> labels) {
    List<List<String>> changed = grid.stream().<List<String>>map(ArrayList::new).toList();
    for (int column = 0; column < grid.get(0).size(); column++) {
      int index = column;
      if (grid.stream().skip(1).allMatch(row -> row.get(index).matches("0|1|NA"))) {
        for (int row = 1; row < grid.size(); row++) {
          String cell = grid.get(row).get(column);
          if (!cell.equals("NA")) {
            changed
                .get(row)
                .set(column, labels.apply(row, column).split(" ", -1)[Integer.parseInt(cell)]);
          }
        }
      }
    }
    return utf8(join(changed, ","));
  }

  static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (OutputStream zipped = new GZIPOutputStream(out)) {
      zipped.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  private static byte[] xlsx(List<List<String>> grid, int top, int left) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(out, "test", "1.0")) {
      workbook.newWorksheet("Empty");
      Worksheet sheet = workbook.newWorksheet("Data");
      if (top > 0) {
        sheet.value(0, 0, "Survey of pupils");
      }
      for (int row = 0; row < grid.size(); row++) {
        for (int column = 0; column < grid.get(row).size(); column++) {
          String cell = grid.get(row).get(column);
          if (cell.matches("[-\\d.]+")) {
            sheet.value(top + row, left + column, Double.parseDouble(cell));
          } else if (!cell.equals("NA")) {
            sheet.value(top + row, left + column, cell);
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }
}
