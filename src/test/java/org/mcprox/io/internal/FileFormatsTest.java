package org.mcprox.io.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.InputException;
import org.mcprox.io.OutputFile;
import org.mcprox.io.Table;

/** What is written as CSV, JSON and npy reads back, and damage is named. */
class FileFormatsTest {
  @TempDir Path folder;

  private Path write(OutputFile file) {
    Path path = folder.resolve(file.name());
    ResultFolder.writeFile(path, file.content());
    return path;
  }

  @Test
  void formulasStayTextAndNumbersStayNumbers() {
    Path path =
        write(
            CsvFiles.of(
                "t.csv",
                List.of("=1+1", "b", "c"),
                List.of(
                    CsvFiles.row("@SUM(A1)", "-1", -0.5),
                    CsvFiles.row("-2+3", null, Double.NaN),
                    CsvFiles.row("a,\"b", 3, 2.0))));
    assertThat(path).hasContent("'=1+1,b,c\n'@SUM(A1),-1,-0.5\n'-2+3,,\n\"a,\"\"b\",3,2\n");
    assertThat(Table.read(path).column("=1+1").levels())
        .containsExactly("-2+3", "@SUM(A1)", "a,\"b");
  }

  @Test
  void anyTextReadsBackAsItWasWritten() {
    SplittableRandom random = new SplittableRandom(2);
    String letters = "ab'=+-@\",;| \t\n\u00e9<";
    for (int trial = 0; trial < 60; trial++) {
      List<List<Object>> rows = new ArrayList<>();
      for (int row = 0; row < 200; row++) {
        StringBuilder text = new StringBuilder();
        random
            .ints(random.nextInt(6), 0, letters.length())
            .forEach(i -> text.append(letters.charAt(i)));
        rows.add(
            List.of(
                (text + "z").strip(),
                random.nextGaussian() * Math.pow(10, random.nextInt(-20, 20))));
      }
      Table table = Table.read(write(CsvFiles.of("t.csv", List.of("text", "number"), rows)));
      assertThat(
              IntStream.range(0, table.rows())
                  .mapToObj(
                      row ->
                          Arrays.<Object>asList(
                              table.column("text").text(row), table.column("number").number(row)))
                  .toList())
          .isEqualTo(rows);
    }
  }

  @Test
  void aModelReadsBack() {
    write(
        Json.model(
            "toy",
            "",
            Map.of(
                "weights",
                new double[] {0.1, -2e-300},
                "names",
                List.of("\"\u00e9"),
                "inner",
                Map.of("n", 3))));
    ModelFile model = ModelFile.read(folder, "toy");
    assertThat(model.numbers("weights", 2)).containsExactly(0.1, -2e-300);
    assertThat(model.texts("names")).containsExactly("\"\u00e9");
    assertThat(model.object("inner").integer("n")).isEqualTo(3);
    assertThat(Json.text(Map.of("b", Double.NaN, "a", new int[] {1}), false))
        .isEqualTo("{\"a\":[1],\"b\":null}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"format": 1, "kind": "toy", "w": [1, | cut short
      '' | damaged
      [1] | not one JSON object
      {"format": 1, "kind": "toy", "w": [1, 2]} {} | not one JSON object
      {"kind": "toy"} | format' is missing
      {"format": 2} | from a newer mcprox
      {"format": 1, "kind": "other"} | of kind 'other'
      {"format": 1, "kind": "toy", "w": [1, "2"]} | is not a number
      {"format": 1, "kind": "toy", "w": [1, 1e999]} | is not finite
      {"format": 1, "kind": "toy", "w": [1]} | has 1 numbers, not 2
      """)
  void aDamagedOrNewerModelIsRefused(String text, String cause) throws IOException {
    Files.writeString(folder.resolve("model.json"), text);
    assertThatThrownBy(() -> ModelFile.read(folder, "toy").numbers("w", 2))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("model.json", cause);
  }

  @Test
  void arraysAreLaidOutAsNumPyLaysThemOut() throws IOException {
    byte[] bytes = Files.readAllBytes(write(Npy.of("a.npy", new int[] {1, 258}, 2)));
    String header = "\u0093NUMPY\1\0v\0{'descr': '<i4', 'fortran_order': False, 'shape': (2,), }";
    assertThat(new String(bytes, StandardCharsets.ISO_8859_1))
        .isEqualTo(header + " ".repeat(127 - header.length()) + "\n\1\0\0\0\2\1\0\0");
    assertThat(Npy.readInts(folder.resolve("a.npy"), 2)).containsExactly(1, 258);
  }

  @Test
  void arraysReadBackUnlessDamaged() throws IOException {
    double[] values = new SplittableRandom(3).doubles(30_000).toArray();
    Path path = write(Npy.of("a.npy", values, 3, 10_000));
    assertThat(Npy.readDoubles(path, 3, 10_000)).isEqualTo(values);
    assertThatThrownBy(() -> Npy.readDoubles(path, 10_000, 3))
        .hasMessageContaining("shape (10000, 3)");
    Files.write(path, Arrays.copyOf(Files.readAllBytes(path), 240_100));
    assertThatThrownBy(() -> Npy.readDoubles(path, 3, 10_000)).hasMessageContaining("cut short");
    Path pieces = write(Npy.streamed("b.npy", (index, piece) -> Arrays.fill(piece, index), 2, 2));
    assertThat(Npy.readFloats(pieces, 2, 2)).containsExactly(0, 0, 1, 1);
  }
}
