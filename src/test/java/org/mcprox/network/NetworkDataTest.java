package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.InputException;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Json;
import org.mcprox.io.internal.ModelFile;
import org.mcprox.io.internal.ResultFolder;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.StateCoding;

/** How a table becomes states, and which columns are refused. */
class NetworkDataTest {
  private static Table.Builder items() {
    Table.Builder table = Table.builder();
    for (int column = 0; column < 4; column++) {
      table.add("q" + column, new SplittableRandom(column).ints(60, 0, 2).toArray());
    }
    return table;
  }

  private static Table table(String... columns) {
    Table.Builder table = Table.builder();
    for (int i = 0; i < columns.length; i++) {
      table.add("c" + i, columns[i].split(" ", -1));
    }
    return table.build();
  }

  @Test
  void isingColumnsHaveTheirOwnLabelsAndEmptyRowsGo() {
    Table table = table("m f NA m", "1 -1 NA NA", "No yes NA TRUE");
    assertThat(NetworkData.isBinary(table)).isTrue();
    NetworkData data = NetworkData.of(table, true, new double[] {1, 2, 3, 4});
    assertThat(data.cells()).isDeepEqualTo(new byte[][] {{1, 0, 1}, {1, 0, 0}, {0, 1, 1}});
    assertThat(data.weights()).containsExactly(1, 2, 4);
    assertThat(data.describe())
        .contains("3 weighted rows, 3 columns, 2 states", "1 missing cell;", "dropped 1 row");
    NetworkData last = data.subset(new int[] {2});
    assertThat(last.isMissing(1, 0)).isTrue();
    assertThat(last.weights()).containsExactly(4);
  }

  @Test
  void pottsColumnsShareTheStatesOfTheWholeTable() {
    NetworkData data = NetworkData.of(table("10 2 2 1", "2.0 1.0 3.0 3.0"), false, null);
    assertThat(data.coding().labels(1)).containsExactly("1", "2", "3.0", "10");
    assertThat(data.cells()).isDeepEqualTo(new byte[][] {{3, 1, 1, 0}, {1, 0, 2, 2}});
  }

  static Stream<Arguments> unfitColumns() {
    IntFunction<String> id = row -> "p" + row;
    return Stream.of(
        Arguments.of(id, "looks like an ID"),
        Arguments.of((IntFunction<String>) row -> row % 40 + ".25", "looks continuous"),
        Arguments.of(
            (IntFunction<String>) row -> Integer.toString(18 + row % 30), "most columns have 2"),
        Arguments.of((IntFunction<String>) row -> "1", "is constant"),
        Arguments.of((IntFunction<String>) row -> "", "is empty"),
        Arguments.of(
            (IntFunction<String>) row -> row == 7 ? "x" : Integer.toString(row % 2), "row 8"));
  }

  @ParameterizedTest
  @MethodSource("unfitColumns")
  void anUnfitColumnIsNamedWithTheOptionThatMendsIt(IntFunction<String> cell, String cause) {
    Table table =
        items().add("my col", IntStream.range(0, 60).mapToObj(cell).toArray(String[]::new)).build();
    assertThatThrownBy(() -> NetworkData.of(table, NetworkData.isBinary(table), null))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(cause, "--exclude 'my col'");
  }

  @Test
  void aThirdValueInBinaryDataIsNamed() {
    Table table =
        items()
            .add("odd", IntStream.range(0, 60).map(row -> row == 5 ? 9 : row % 2).toArray())
            .build();
    assertThatThrownBy(() -> NetworkData.of(table, true, null))
        .hasMessageContainingAll("'odd' has 3 values", "'9'");
    assertThat(NetworkData.of(table, false, null).warnings())
        .singleElement()
        .asString()
        .contains("'odd'");
  }

  @ParameterizedTest
  @CsvSource({
    "0 1, -99, true",
    "yes no, refused, true",
    "0 1, 2, true",
    "1 2 3 4 5, 9, true",
    "1 2 3 4 5, -1, true",
    "low mid high, --, true",
    "1 2 3 4, 5, false",
    "5 6 7 8, 9, false",
    "-1 0 1 2, -2, false"
  })
  void aMissingCodeInEveryColumnIsNamed(String usual, String rare, boolean warns) {
    String column = (usual + " ").repeat(20) + rare;
    List<String> warnings = NetworkData.of(table(column, column), false, null).warnings();
    assertThat(warnings)
        .hasSize(warns ? 1 : 0)
        .allMatch(
            text -> text.contains("the rare '" + rare + "'") && text.contains("--na NA," + rare));
  }

  @Test
  void badWeightsAreNamed() {
    assertThatThrownBy(() -> NetworkData.of(table("0 1 1", "1 0 1"), true, new double[] {1, -1, 1}))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("row 2 is -1");
  }

  @Test
  void aStoredCodingMatchesColumnsByNameAndStatesByValue(@TempDir Path folder) {
    StateCoding fitted = NetworkData.of(table("no yes", "1 2"), true, null).coding();
    ResultFolder.write(folder, List.of(Json.model("network", "", fitted.toMap())));
    StateCoding stored = StateCoding.read(ModelFile.read(folder));
    Table fresh = table("TRUE NA", "2.0 2.0", "extra x").select(List.of("c2", "c1", "c0"));
    assertThat(stored.encode(fresh, 0)).containsExactly(1, -1);
    assertThat(stored.encode(fresh, 1)).containsExactly(1, 1);
    assertThatThrownBy(() -> stored.encode(table("no no", "1 3"), 1))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("row 2, column 'c1': '3'");
  }
}
