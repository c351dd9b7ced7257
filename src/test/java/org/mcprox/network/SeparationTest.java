package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.io.Table;

class SeparationTest {
  @ParameterizedTest
  @CsvSource({
    "0 1 NA NA, NA NA 0 1, false",
    "0 0 1 1, NA NA 0 1, false",
    "0 0 1 1, NA 0 0 1, true"
  })
  void onlyColumnsThatVaryTogetherCanBeSeparated(String first, String second, boolean separated) {
    Table table =
        Table.builder()
            .add("a", (first + " ").repeat(10).strip().split(" ", -1))
            .add("b", (second + " ").repeat(10).strip().split(" ", -1))
            .build();
    String warnings = String.join(" ", Network.ising(table).lambda(0).fit().summary().warnings());
    assertThat(warnings.contains("separation")).isEqualTo(separated);
  }
}
