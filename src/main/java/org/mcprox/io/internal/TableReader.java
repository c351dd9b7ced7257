package org.mcprox.io.internal;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.io.Column;
import org.mcprox.io.TableFormat;

/** Reads a table's file. */
public final class TableReader {
  /** At least one column, all of one length. */
  public record Result(List<Column> columns, Origin origin) {}

  private TableReader() {}

  public static Result read(Path path, TableFormat format) {
    try (TextInput input = TextInput.open(path, format.encoding().orElse(null))) {
      List<String> names = List.of();
      List<ColumnBuilder> builders = new ArrayList<>();
      IntStream.Builder lines = IntStream.builder();
      NumberParser parser = new NumberParser(true, false);
      for (CsvRecord row : CsvReader.builder().ofCsvRecord(input.reader())) {
        if (names.isEmpty()) {
          names = row.getFields();
          names.forEach(name -> builders.add(new ColumnBuilder(parser, 16)));
        } else if (row.getFieldCount() != names.size()) {
          throw new InputException(
              "Line "
                  + row.getStartingLineNumber()
                  + " has "
                  + row.getFieldCount()
                  + " cells, where the header has "
                  + names.size()
                  + ".");
        } else {
          lines.add((int) row.getStartingLineNumber());
          for (int i = 0; i < names.size(); i++) {
            builders.get(i).add(row.getField(i).strip());
          }
        }
      }
      if (names.isEmpty()) {
        throw new InputException(input.name() + " is empty.");
      }
      List<Column> columns = new ArrayList<>();
      for (int i = 0; i < names.size(); i++) {
        columns.add(builders.get(i).build(Labels.unguard(names.get(i))));
      }
      return new Result(
          columns, new Origin(input.sha256(), input.notes(), "line", lines.build().toArray()));
    }
  }
}
