package org.mcprox.io.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers are parsed as the JDK parses them, and written so that they read back. */
class NumberParserTest {
  private final NumberParser parser = new NumberParser(true, true);

  @Test
  void agreesWithTheJdkToTheLastBit() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 50_000; trial++) {
      StringBuilder text = new StringBuilder();
      random.ints(1 + random.nextInt(24), 0, 10).forEach(text::append);
      text.insert(random.nextInt(text.length()), random.nextInt(5) == 0 ? "" : ".");
      text.insert(0, random.nextBoolean() ? "-" : "");
      text.append(
          random.nextBoolean() ? "" : "e" + random.nextInt(-330, 280) / (1 + random.nextInt(12)));
      double expected = Double.parseDouble(text.toString()) + 0.0;
      assertThat(
              new double[] {
                parser.parse(text.toString()),
                parser.parse(text.toString().replace('.', ',')),
                parser.parse(Labels.spell(expected))
              })
          .as("%s", text)
          .containsOnly(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-",
        ".",
        "e5",
        "1e",
        "1e+",
        "1.2.3",
        "1,",
        "1d",
        "0x10",
        "1 2",
        "Infinity",
        "1e999",
        "--1"
      })
  void takesNothingElseForANumber(String text) {
    assertThat(parser.parse(text)).isNaN();
  }
}
