package org.mcprox.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as survey tools export them give the fit of the plain table. */
class SurveyExportsTest {
  private static final String NAMES = "q1,q2,q3,q4\n";
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"Unchecked, Checked", "absent, present", "Disagree, Agree", "wrong, correct"})
  void theUsualPairsAreOrdered(String low, String high) throws IOException {
    assertThat(weights(NAMES + rows(List.of(low, high))))
        .isEqualTo(weights(NAMES + rows(List.of("0", "1"))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Never,Sometimes,Often,Always",
        "Strongly disagree,Disagree,Agree,Strongly agree",
        "1 - zero,2 - one,3 - more,4 - all"
      })
  void theUsualScalesAreOrderedAndSaidToBe(String scale) throws IOException {
    String text = NAMES + rows(List.of(scale.split(",", -1)));
    assertThat(weights(text, "--model", "ordinal"))
        .isEqualTo(weights(NAMES + rows(List.of("0", "1", "2", "3")), "--model", "ordinal"));
    assertThat(run(text, "--model", "ordinal").out())
        .contains("Ordered as '" + scale.substring(0, scale.indexOf(',')) + "' < ");
  }

  @Test
  void otherWordsAreNominalUntilTheirOrderIsGiven() throws IOException {
    String text = NAMES + rows(List.of("nie", "manchmal", "immer"));
    assertThat(run(text, "--model", "ordinal").done().out()).contains("Nominal", "--order");
    assertThat(weights(text, "--order", "nie,manchmal,immer"))
        .isEqualTo(weights(NAMES + rows(List.of("1", "2", "3")), "--model", "ordinal"));
    run(text, "--order", "nie,manchmal,imer").refused("q1", "--order");
  }

  @Test
  void ratingsFittedAsPottsOpenWithAWarning() throws IOException {
    String text = NAMES + rows(List.of("1", "2", "3", "4"));
    assertThat(run(text).done().out()).startsWith("Warning: ").contains("--model ordinal");
    assertThat(run(text, "--model", "potts").done().out()).doesNotContain("Warning");
  }

  @Test
  void qualtricsHeaderRowsAreSkipped() throws IOException {
    String rows = rows(List.of("1", "2"));
    String extra =
        "How are you?,Do you sleep?,Do you eat?,Do you work?\n"
            + String.join(",", Collections.nCopies(4, "\"{\"\"ImportId\"\":\"\"QID1\"\"}\""))
            + "\n";
    assertThat(weights(NAMES + extra + rows)).isEqualTo(weights(NAMES + rows));
  }

  @Test
  void codesForNoAnswerCanBeNamed() throws IOException {
    String text = NAMES + rows(List.of("1", "2")) + "X,1,2,1\n2,X,1,1\n1,1,X,2\n";
    String plain = weights(text.replace("X", "NA"));
    assertThat(weights(text.replace("X", "?"))).isEqualTo(plain);
    assertThat(weights(text.replace("X", "-99"), "--na", "-99")).isEqualTo(plain);
    assertThat(run(text.replace("X", "-99"), "--model", "ordinal").err()).contains("--na NA,-99");
  }

  @Test
  void tickBoxesNeedAMeaningForBlanks() throws IOException {
    String text = NAMES + rows(List.of("", "1"));
    run(text).refused("--blank-as 0");
    assertThat(weights(text, "--blank-as", "0"))
        .isEqualTo(weights(NAMES + rows(List.of("0", "1"))));
  }

  @Test
  void unusableColumnsAreDroppedOnRequest() throws IOException {
    String rows = rows(List.of("0", "1"));
    String text = "q1,q2,q3,q4,same,none\n" + rows.replace("\n", ",7,\n");
    run(text).refused("--drop-unusable");
    assertThat(run(text, "--drop-unusable").err())
        .contains("Dropped column 'same'", "Dropped column 'none'");
    assertThat(weights(text, "--drop-unusable")).isEqualTo(weights(NAMES + rows));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Caf\u00e9 au lait", "cafe\u0301 au lait", "caf\u00e9\u00a0au lait"})
  void labelsThatLookAlikeAreNamed(String twin) throws IOException {
    String text =
        NAMES + rows(List.of("caf\u00e9 au lait", "tea", "water")) + twin + ",tea,tea,tea\n";
    assertThat(run(text, "--model", "ordinal").done().err()).contains("q1", "differ only in");
  }

  private Outcome run(String text, String... options) throws IOException {
    return Outcome.of(
        "network",
        Files.writeString(folder.resolve("data.csv"), text),
        "--lambda",
        0.02,
        "--out",
        folder.resolve("fit"),
        List.of(options));
  }

  private String weights(String text, String... options) throws IOException {
    run(text, options).done();
    String weights = Files.readString(folder.resolve("fit/weights.csv"));
    assertThat(weights).contains("0.");
    return weights;
  }

  /** Each answer is often the one before it. */
  private static String rows(List<String> labels) {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder();
    int state = 0;
    for (int cell = 0; cell < 800; cell++) {
      state = cell % 4 == 0 || random.nextBoolean() ? random.nextInt(labels.size()) : state;
      text.append(labels.get(state)).append(cell % 4 == 3 ? '\n' : ',');
    }
    return text.toString();
  }
}
