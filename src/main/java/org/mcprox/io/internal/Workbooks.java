package org.mcprox.io.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;
import org.mcprox.InputException;

/** Passes the cells of one sheet of an xlsx workbook to a {@link TableAssembler}. */
final class Workbooks {
  private Workbooks() {}

  /** Returns the name of the sheet that it read. */
  static String read(TextInput input, @Nullable String wanted, TableAssembler table) {
    try (ReadableWorkbook workbook =
        new ReadableWorkbook(new ByteArrayInputStream(input.bytes().readAllBytes()))) {
      List<Sheet> sheets = workbook.getSheets().toList();
      Sheet sheet = wanted == null ? onlyFilled(input, sheets) : named(input, sheets, wanted);
      try (Stream<Row> rows = sheet.openStream()) {
        rows.forEachOrdered(row -> copy(row, table));
      }
      return sheet.getName();
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      // The library reports a broken archive or sheet with exceptions of many kinds.
      throw new InputException(
          "Cannot read "
              + input.name()
              + ": it is damaged, or is a zip archive"
              + " but no xlsx workbook. Unpack it, or save it as xlsx or CSV.",
          e);
    }
  }

  private static Sheet named(TextInput input, List<Sheet> sheets, String wanted) {
    int index = names(sheets).indexOf(wanted);
    if (index < 0 && wanted.matches("\\d{1,4}")) {
      index = Integer.parseInt(wanted) - 1;
    }
    if (index < 0 || index >= sheets.size()) {
      throw new InputException(
          "There is no sheet "
              + Messages.quote(wanted)
              + " in "
              + input.name()
              + ". The sheets are "
              + Messages.some(names(sheets), 12)
              + ".");
    }
    return sheets.get(index);
  }

  private static Sheet onlyFilled(TextInput input, List<Sheet> sheets) throws IOException {
    List<Sheet> filled = new ArrayList<>();
    for (Sheet sheet : sheets) {
      if (sheet.getVisibility() == SheetVisibility.VISIBLE) {
        try (Stream<Row> rows = sheet.openStream()) {
          if (rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent())) {
            filled.add(sheet);
          }
        }
      }
    }
    if (filled.size() > 1) {
      throw new InputException(
          "Several sheets of "
              + input.name()
              + " hold data: "
              + Messages.some(names(filled), 12)
              + ". Choose one with --sheet.");
    }
    return filled.isEmpty() ? sheets.get(0) : filled.get(0);
  }

  private static List<String> names(List<Sheet> sheets) {
    return sheets.stream().map(Sheet::getName).toList();
  }

  private static void copy(Row row, TableAssembler table) {
    table.beginRow(row.getRowNum());
    for (Cell cell : row) {
      if (cell != null
          && cell.getFormula() != null
          && (cell.getRawValue() == null
              || (cell.getRawValue().isEmpty() && !(cell.getValue() instanceof String)))) {
        throw table.error(
            row.getRowNum(),
            "the formula in cell "
                + cell.getAddress()
                + " has no stored result. Open the workbook in a spreadsheet and save it");
      }
      String text = cell == null ? "" : text(cell);
      table.addCell(text.toCharArray(), 0, text.length());
    }
    table.endRow();
  }

  private static String text(Cell cell) {
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return Labels.spell(number.doubleValue());
    } else if (value instanceof Boolean flag) {
      return flag ? "TRUE" : "FALSE";
    } else if (cell.getType() == CellType.ERROR) {
      return Objects.requireNonNullElse(cell.getRawValue(), "#VALUE!");
    }
    return value == null ? "" : value.toString();
  }
}
