package org.mcprox.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.io.internal.Columns;

/** A table reads the same however it was saved. */
class TableFormsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @EnumSource
  void everyFormGivesTheCellsThatWereSaved(SavedForm form) throws IOException {
    SplittableRandom random = new SplittableRandom(form.ordinal());
    // Sizes on both sides of the rows that the reader holds back to find the header.
    for (int rows : new int[] {20, 127, 128, 400}) {
      check(form, Grids.items(random.nextLong(), rows, 3 + random.nextInt(9)));
      check(form, Grids.clustered(random.nextLong(), rows));
    }
  }

  private void check(SavedForm form, List<List<String>> grid) throws IOException {
    Table table = form.roundTrip(grid, folder);
    List<String> names = grid.get(0);
    assertThat(table.names())
        .isEqualTo(
            form != SavedForm.NO_HEADER
                ? names
                : IntStream.rangeClosed(1, names.size()).mapToObj(i -> "V" + i).toList());
    assertThat(table.rows()).isEqualTo(grid.size() - 1);
    for (int index = 0; index < names.size(); index++) {
      int at = index;
      List<String> cells = grid.stream().skip(1).map(row -> row.get(at)).toList();
      Column column = table.columns().get(index);
      if (cells.stream().allMatch(cell -> cell.matches("0|1|NA"))) {
        assertThat(column.codes())
            .isEqualTo(
                cells.stream()
                    .mapToInt(cell -> cell.equals("NA") ? -1 : Integer.parseInt(cell))
                    .toArray());
        assertThat(form.recodes() || column.levels().equals(List.of("0", "1"))).isTrue();
      } else if (names.get(index).equals("dose")) {
        assertThat(Columns.values(column))
            .isEqualTo(
                cells.stream()
                    .mapToDouble(cell -> Double.parseDouble(cell.replace("NA", "NaN")))
                    .toArray());
      } else {
        assertThat(IntStream.range(0, table.rows()).mapToObj(column::text).toList())
            .isEqualTo(cells);
      }
    }
  }
}
