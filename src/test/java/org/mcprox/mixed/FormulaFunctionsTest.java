package org.mcprox.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.InputException;
import org.mcprox.internal.Logistic;
import org.mcprox.io.Table;
import org.mcprox.mixed.internal.design.Design;
import org.mcprox.mixed.internal.design.FormulaDesign;
import org.mcprox.solver.internal.Vectors;

/** Formulas' functions against R 4.2's columns and names, and selection by whole terms. */
class FormulaFunctionsTest {
  private static final Table TABLE =
      Table.builder()
          .add("y", new int[] {1, 0, 0, 1, 1, 0, 1, 0, 0, 1})
          .add("x", new double[] {0.3, 1.1, 2, 2.4, 3.9, 5, 5.5, 7.2, 8, 9.6})
          .add("arm", "b a c c a b b a c a".split(" "))
          .add("flag", "TRUE FALSE FALSE TRUE FALSE TRUE TRUE FALSE FALSE TRUE".split(" "))
          .build();

  private static Design design(String term) {
    return FormulaDesign.build(TABLE, "y ~ " + term, Family.BINOMIAL, null);
  }

  private static double[] numbers(String text) {
    return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '#',
      value = {
        "poly(x,3); poly(x, 3)1; -0.225117758 -0.119381789 0.363623379",
        "poly(x, degree=2, raw=T); poly(x, degree = 2, raw = T)1; 2.4 5.76",
        "ns(x, df=3); ns(x, df = 3)1; -0.100984174 0.529653712 -0.337478471",
        "ns(x); ns(x); 0.181047938",
        "scale(x, scale=FALSE); scale(x, scale = FALSE); -2.1",
        "I(scale(x) * sd(x) + mean(x)); I(scale(x) * sd(x) + mean(x)); 2.4",
        "round(x/7, 2); round(x/7, 2); 0.34",
        "I(x>2 & !flag | arm=='a'); I(x > 2 & !flag | arm == \"a\")TRUE; 0",
        "(x <= 2.4); x <= 2.4TRUE; 1",
        "I(round(x) %in% 2:4); I(round(x) %in% 2:4)TRUE; 1",
        "relevel(as.factor(arm), ref='c'); relevel(as.factor(arm), ref = \"c\")a; 0 0",
        "as.numeric(factor(arm)); as.numeric(factor(arm)); 3",
        "as.numeric(flag == TRUE); as.numeric(flag == TRUE); 1"
      })
  void givesTheColumnsOfR(String term, String firstName, String fourthRow) {
    Design design = design(term);
    assertThat(design.name(1)).isEqualTo(firstName);
    assertThat(
            Arrays.stream(design.data().columns())
                .skip(1)
                .mapToDouble(column -> column[3])
                .toArray())
        .containsExactly(numbers(fourthRow), within(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "poly(x, 3); 12; 0.803991994 1.754460932 3.903229221",
        "ns(x, 3); 12; -0.828766426 0.528063563 1.300702862",
        "ns(x, knots = c(2, 6)); -1; 0.132026839 -0.410750166 0.278723327",
        "I(x - mean(x)); 0; -4.5"
      })
  void aStoredModelKeepsItsCentresAndKnots(
      String term, double x, String columns, @TempDir Path folder) {
    MixedFit fit = Mixed.formula(TABLE, "y ~ " + term, Family.POISSON).lambda(0).fit();
    fit.save(folder);
    double mean =
        MixedModel.load(folder)
            .predict(Table.builder().add("x", new double[] {x}).build())
            .means()[0];
    assertThat(Math.log(mean))
        .isCloseTo(Vectors.dot(Clusters.estimates(fit), numbers("1 " + columns)), within(1e-7));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '#',
      value = {
        "x > 2; inside I()", "I(x = 2); one argument", "I(1 < x < 3); with '&'",
            "poly(x, 10); more than 10 different", "poly(x, 2, simple = TRUE); degree, raw",
        "relevel(arm, 'z'); no level 'z'", "log(poly(x, 2)); outside any function",
            "ns(x, knots = 20); inside its range", "I(arm > 'a'); only be compared",
            "I(arm == 'a); never closed"
      })
  void refusesWithTheCause(String term, String message) {
    assertThatThrownBy(() -> design(term))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void wholeTermsComeWithAllTheirColumnsAndMargins() {
    Clusters data = Clusters.usual();
    Random random = new Random(2);
    // An interaction with no main effect of z, and an effect of one level of arm.
    double[] z = random.doubles(data.y.length, -2, 2).toArray();
    Arrays.setAll(
        data.y,
        row ->
            random.nextDouble()
                    < Logistic.of(data.x[row] * z[row] + (data.arm[row].equals("b") ? 1.5 : 0))
                ? 1
                : 0);
    Table table = data.with(row -> z[row]);
    String formula = "y ~ (x + z + arm)^2 + poly(noise, 2) + (1|g)";
    assertThat(Mixed.formula(table, formula).fit().estimated())
        .containsExactly("(Intercept)", "armb", "x:z");
    assertThat(Mixed.formula(table, formula).wholeTerms(true).fit().estimated())
        .containsExactly("(Intercept)", "x", "z", "armb", "armc", "x:z");
    assertThat(
            Mixed.formula(table, formula).wholeTerms(true).unpenalized("z:arm").fit().estimated())
        .contains("z", "armc", "z:armc");
  }
}
