package org.mcprox.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.InputException;
import org.mcprox.io.Table;
import org.mcprox.mixed.internal.family.Distribution;

class MixedModelTest {
  private static final Path FIXTURE = Path.of("src/test/resources/format1/mixed");

  private static Table rows(String... cells) {
    List<String> names = List.of("x", "arm", "noise", "g");
    Table.Builder builder = Table.builder();
    for (int j = 0; j < names.size(); j++) {
      int column = j;
      builder.add(
          names.get(j),
          Arrays.stream(cells).map(row -> row.split(",", -1)[column]).toArray(String[]::new));
    }
    return builder.build();
  }

  @Test
  void predictsGivenAKnownGroupAndAveragesOverANewOne(@TempDir Path folder) {
    MixedFit fit =
        Mixed.formula(Clusters.usual().table(), "y ~ x * arm + offset(noise/2) + (1 + x|g)")
            .lambda(0)
            .fit();
    fit.save(folder);
    Table table = rows("2,c,1,7.0", "2,c,1,new", "2,c,1,", "NA,c,1,7");
    MixedPrediction prediction = MixedModel.load(folder).predict(table);
    assertThat(prediction.probabilities()).isEqualTo(fit.model().predict(table).probabilities());
    Map<String, Double> beta = fit.model().coefficients();
    RandomEffects random = fit.random().get(0);
    double eta =
        beta.get("(Intercept)") + beta.get("armc") + 2 * (beta.get("x") + beta.get("x:armc")) + 0.5;
    double own = random.conditionalMean(7, 0) + 2 * random.conditionalMean(7, 1);
    double sd =
        Math.sqrt(
            Math.pow(random.sd(0), 2)
                + 4 * Math.pow(random.sd(1), 2)
                + 4 * random.correlation(0, 1) * random.sd(0) * random.sd(1));
    assertThat(prediction.probabilities()[0])
        .isCloseTo(1 / (1 + Math.exp(-eta - own)), within(1e-12));
    assertThat(prediction.probabilities()[1])
        .isCloseTo(average(eta, sd), within(1e-9))
        .isEqualTo(prediction.probabilities()[2]);
    assertThat(prediction.probabilities()[3]).isNaN();
    assertThat(prediction.describe()).contains("1 conditional", "2 averaged", "1 left empty");
    assertThatThrownBy(() -> fit.model().predict(rows("1,d,1,1")))
        .hasMessageContainingAll("row 1", "no level 'd'");
    assertThatThrownBy(() -> fit.model().predict(table.without(List.of("noise"))))
        .hasMessageContaining("no column 'noise'");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 1, 4, 25})
  void theAverageIsExactAtAnySpread(double sd) {
    assertThat(Distribution.of(Family.BINOMIAL).mean(-3, sd))
        .isCloseTo(average(-3, sd), within(1e-9));
  }

  @Test
  void opensFormatOne() {
    MixedModel model = MixedModel.load(FIXTURE);
    assertThat(model.coefficients())
        .containsOnlyKeys("(Intercept)", "I(x^2)", "armb", "armc", "x", "armb:x", "armc:x");
    assertThat(model.predict(rows("0.5,b,1,2", "0.5,b,1,99")).probabilities())
        .containsExactly(new double[] {0.92869144755, 0.73389867499}, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "\"beta\": [; \"beta\": [1,",
        "\"I(x^2)\" ]; \"I(x^\" ]",
        "\"levels\": [ 2 ]; \"levels\": [ 3 ]",
        "\"sds\"; \"other\"",
        "[ \"g\" ]; [ \"g\", \"x\" ]"
      })
  void aDamagedModelIsRefused(String good, String bad, @TempDir Path folder) throws IOException {
    String text = Files.readString(FIXTURE.resolve("model.json"));
    assertThat(text).contains(good);
    Files.writeString(folder.resolve("model.json"), text.replace(good, bad));
    assertThatThrownBy(() -> MixedModel.load(folder))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("is damaged");
  }

  /** A midpoint sum with far more points than it needs. */
  private static double average(double eta, double sd) {
    return IntStream.range(-10_000, 10_000)
        .mapToDouble(node -> (node + 0.5) / 1000)
        .map(
            u ->
                Math.exp(-u * u / 2)
                    / (1 + Math.exp(-eta - sd * u))
                    / Math.sqrt(2 * Math.PI)
                    / 1000)
        .sum();
  }
}
