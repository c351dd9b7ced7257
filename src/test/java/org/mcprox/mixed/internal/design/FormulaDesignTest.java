package org.mcprox.mixed.internal.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.InputException;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.formula.Expression;
import org.mcprox.mixed.internal.formula.Formula;
import org.mcprox.mixed.internal.formula.Parser;

class FormulaDesignTest {
  private static final int ROWS = 24;
  private static final Table TABLE = builder().build();

  private static Table.Builder builder() {
    return Table.builder()
        .add(
            "a",
            IntStream.range(0, ROWS)
                .mapToObj(i -> "pqr".substring(i % 3, i % 3 + 1))
                .toArray(String[]::new))
        .add(
            "b",
            IntStream.range(0, ROWS)
                .mapToObj(i -> i / 3 % 2 == 0 ? "u" : "v")
                .toArray(String[]::new))
        .add("k", IntStream.range(0, ROWS).map(i -> 1 + i / 6).toArray())
        .add("x", IntStream.rangeClosed(1, ROWS).mapToDouble(Math::sin).toArray())
        .add("z", IntStream.rangeClosed(1, ROWS).mapToDouble(i -> 2 + Math.cos(i)).toArray())
        .add("y", IntStream.range(0, ROWS).map(i -> "01101".charAt(i % 5) - '0').toArray());
  }

  /** The names are those of R's model.matrix, and the number is its sum of row * column * entry. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ a*b; (Intercept) aq ar bv aq:bv ar:bv; 2136.000000",
        "y ~ a:b; (Intercept) ap:bu aq:bu ar:bu ap:bv aq:bv ar:bv; 1720.000000",
        "y ~ 0 + a:b; ap:bu aq:bu ar:bu ap:bv aq:bv ar:bv; 1120.000000",
        "y ~ 0 + x + a + b; x ap aq ar bv; 1734.830634",
        "y ~ x:a; (Intercept) x:ap x:aq x:ar; 224.099784",
        "y ~ x + x:a; (Intercept) x x:aq x:ar; 180.797828",
        "y ~ a + x:a; (Intercept) aq ar ap:x aq:x ar:x; 705.761053",
        "y ~ a/b; (Intercept) aq ar ap:bv aq:bv ar:bv; 1672.000000",
        "y ~ a/x; (Intercept) aq ar ap:x aq:x ar:x; 705.761053",
        "y ~ (a+b+x)^2; (Intercept) aq ar bv x aq:bv ar:bv aq:x ar:x bv:x; 878.665216",
        "y ~ a*b*x - a:b:x; (Intercept) aq ar bv x aq:bv ar:bv aq:x ar:x bv:x; 878.665216",
        "y ~ b:a + a; (Intercept) aq ar bv:ap bv:aq bv:ar; 1672.000000",
        "y ~ x:a + b - 1; bu bv x:ap x:aq x:ar; 370.930418",
        "y ~ -1 + a*x; ap aq ar x aq:x ar:x; 411.157140",
        "y ~ (a+b)/x; (Intercept) aq ar bv ap:bu:x aq:bu:x ar:bu:x ap:bv:x aq:bv:x ar:bv:x; 1031.880800",
        "y ~ (a+b):(x+z); (Intercept) ap:x aq:x ar:x ap:z aq:z ar:z bv:x bv:z; 5704.892088",
        "y ~ (x+z)*(a+b); (Intercept) x z aq ar bv x:aq x:ar x:bv z:aq z:ar z:bv; 10888.579082",
        "y ~ x*z - x; (Intercept) z x:z; 1335.291012",
        "y ~ a:x + a:b; (Intercept) ap:x aq:x ar:x ap:bv aq:bv ar:bv; 1240.099784",
        "y ~ I(x^2) + log(z) + I(x*z - 1/z) + I(-x^2+2); (Intercept) I(x^2) log(z) I(x * z - 1/z) I(-x^2 + 2); 2481.345317",
        "y ~ . - k; (Intercept) aq ar bv x z; 4897.585432",
        "y ~ (. - k)^2; (Intercept) aq ar bv x z aq:bv ar:bv aq:x ar:x aq:z ar:z bv:x bv:z x:z; 12586.091834",
        "y ~ 0 + x + 1; (Intercept) x; 257.661269",
        "y ~ x - 0; (Intercept) x; 257.661269",
        "y ~ 0 + x:z + a:b + a; ap aq ar x:z ap:bv aq:bv ar:bv; 1453.529234",
      })
  void makesTheColumnsThatRMakes(String formula, String names, double checksum) {
    Design design = FormulaDesign.build(TABLE, formula, Family.BINOMIAL, null);
    assertThat(String.join(" ", names(design.recipe().effects()))).isEqualTo(names);
    double sum = 0;
    for (int j = 0; j < design.data().fixed(); j++) {
      for (int row = 0; row < ROWS; row++) {
        sum += design.data().columns()[j][row] * (row + 1) * (j + 1);
      }
    }
    assertThat(sum).isCloseTo(checksum, within(1e-5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "(1|k); k 4 [(Intercept)] false",
        "(x|k); k 4 [(Intercept), x] true",
        "(1 + x||k); k 4 [(Intercept), x] false",
        "(0 + b|k); k 4 [bu, bv] true",
        "(1|k/b); b:k 8 [(Intercept)] false + k 4 [(Intercept)] false",
        "(1|a:b) + (x - 1|factor(k)); a:b 6 [(Intercept)] false + factor(k) 4 [x] false"
      })
  void readsRandomTermsAsLme4Does(String terms, String expected) {
    Design design = FormulaDesign.build(TABLE, "y ~ " + terms, Family.BINOMIAL, null);
    StringJoiner found = new StringJoiner(" + ");
    for (int t = 0; t < design.data().terms().size(); t++) {
      Grouping grouping = design.recipe().groupings().get(t);
      RandomTerm term = design.data().terms().get(t);
      found.add(
          grouping.name()
              + " "
              + term.levels()
              + " "
              + names(grouping.effects())
              + " "
              + term.correlated());
    }
    assertThat(found.toString()).isEqualTo(expected);
  }

  @Test
  void theDotLeavesOutTheResponseOffsetsAndGroups() {
    Design design =
        FormulaDesign.build(
            TABLE, "cbind(y, k - y) ~ . + offset(log(z)) + (x|a)", Family.BINOMIAL, null);
    assertThat(names(design.recipe().effects())).containsExactly("(Intercept)", "bv", "x");
    assertThat(design.data().offset()[0]).isCloseTo(Math.log(2 + Math.cos(1)), within(1e-15));
    assertThat(design.data().trials()[ROWS - 1]).isEqualTo(4);
  }

  @Test
  void backQuotesNameAnyColumn() {
    Table table = builder().add("dose (mg) `=1+1`", Columns.values(TABLE.column("z"))).build();
    Design design =
        FormulaDesign.build(table, "`y` ~ `dose (mg) \\`=1+1\\``", Family.BINOMIAL, null);
    assertThat(design.name(1)).isEqualTo("dose (mg) `=1+1`");
  }

  @Test
  void aLargeTableSharesItsColumnsEvenWhenRowsAreDropped() {
    Random random = new Random(1);
    int rows = 41_000;
    Table.Builder builder = Table.builder().add("y", random.ints(rows, 0, 2).toArray());
    for (int j = 0; j < 100; j++) {
      double[] values = random.doubles(rows).toArray();
      values[7] = j == 0 ? Double.NaN : values[7];
      builder.add("x" + j, values);
    }
    Table table = builder.build();
    Design design = FormulaDesign.build(table, "y ~ .", Family.BINOMIAL, null);
    assertThat(design.data().columns()[2]).isSameAs(Columns.values(table.column("x1")));
    assertThat(design.data().trials()[7]).isZero();
    assertThat(design.data().columns()[1][7]).isZero();
    assertThat(design.rows()).isEqualTo(rows - 1);
    assertThat(table.column("x0").isMissing(7)).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '#',
      value = {
        "y ~ x + s(z); character 9: s() is not supported",
        "y ~ a %o% b; character 7: the operator '%o%'",
        "y ~ log(x, base = 2); character 5: log() takes one argument",
        "y ~ log(x, 2); log() takes one argument",
        "y ~ \"x\"; quoted text",
        "y ~ x + 1|k; character 10: a random term needs brackets",
        "y ~ x * (1|k); a random term can only be added",
        "y ~ x - offset(z); offset() can only be added",
        "y ~ (1|k + a); not supported as a grouping factor",
        "y ~ (0|k); has no effect",
        "y ~ (1|k|a); only one '|'",
        "y ~ (.|k); '.' can only",
        "y ~ (offset(z)|k); inside a random term",
        "y ~ x^2; a square is I(x^2)",
        "y ~ 2 * x; the number 2 is not a term",
        "y ~ 2x; back-quotes",
        "y ~ x z; character 7: expected an operator",
        "y ~ (x; character 5: this '(' is never closed",
        "y ~ x); closes nothing",
        "y ~ `x; back-quote is never closed",
        "y ~ x +; found the end",
        "y ~ x ~ z; only one '~'",
        "~ x; a response must come before",
        "y + x; has no '~'",
        "y ~ y + x; is also a term",
        "y ~ 0; nothing to estimate",
        "y ~ cbind(x, z); the whole response",
        "y ~ log(factor(k)); outside any function",
        "y ~ X; Did you mean 'x'?",
        "y ~ log(x); row 4: log(x) is NaN",
        "y ~ I(1/y); is Inf",
        "y ~ log(a); 'p' is not a number",
        "a ~ x; has 3 values",
        "cbind(x, k) ~ z; a whole number",
        "cbind(k, y - k) ~ z; not negative",
        "y ~ (1|k) + (1|factor(k)); given twice",
        "y ~ (1|x); a level for every row",
        "y ~ (1|k:y); never varies within a group"
      })
  void refusesByNameAndPlace(String formula, String cause) {
    assertThatThrownBy(() -> FormulaDesign.build(TABLE, formula, Family.BINOMIAL, null))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void limitsNestingAndExpansionButNotLength() {
    List<String> columns = IntStream.range(0, 5000).mapToObj(j -> "v" + j).toList();
    assertThat(
            Formula.parse(
                    "v0 ~ " + String.join(" + ", columns.subList(1, 5000)), columns, List.of())
                .fixed()
                .terms())
        .hasSize(4999);
    for (String deep :
        List.of(
            "(".repeat(100_000),
            "-".repeat(100_000),
            "v1^".repeat(100_000),
            "log(".repeat(100_000))) {
      assertThatThrownBy(() -> Formula.parse("v0 ~ " + deep + "v1", columns, List.of()))
          .hasMessageContaining("nested more than 50");
    }
    assertThatThrownBy(() -> Formula.parse("v0 ~ .^3", columns, List.of()))
        .hasMessageContaining("expands to more than");
  }

  @Test
  void anyStringOfTokensIsReadOrRefused() {
    String[] tokens =
        "x z a b k y . 0 1 2 + + - * : / ^ | || ( ( ) ) , ~ I( log( factor( offset( cbind( ` 1e (1|k) \u00e9"
            .split(" ", -1);
    Random random = new Random(1);
    int read = 0;
    for (int trial = 0; trial < 10_000; trial++) {
      StringBuilder formula = new StringBuilder(trial % 9 == 0 ? "" : "y ~ ");
      random.ints(1 + random.nextInt(7), 0, tokens.length).forEach(t -> formula.append(tokens[t]));
      Throwable thrown =
          catchThrowable(
              () -> FormulaDesign.build(TABLE, formula.toString(), Family.BINOMIAL, null));
      read += thrown == null ? 1 : 0;
      assertThat(thrown == null || thrown instanceof InputException)
          .as("%s: %s", formula, thrown)
          .isTrue();
    }
    assertThat(read).isGreaterThan(100);
  }

  @Test
  void arithmeticFollowsRsPrecedenceAndSurvivesPrinting() {
    Random random = new Random(2);
    for (int trial = 0; trial < 500; trial++) {
      Sum sum = Sum.random(random, 4);
      Expression parsed = Parser.parse(sum.text());
      assertThat(Parser.parse(parsed.source()).source()).isEqualTo(parsed.source());
      double value =
          new Variables(TABLE, row -> false, Learned.nothing())
              .numbers(Parser.parse(parsed.source()))[0];
      assertThat(value)
          .as(sum.text())
          .isEqualTo(Double.isFinite(sum.value()) ? sum.value() : Double.NaN, within(0.0));
    }
  }

  /** Arithmetic with only the brackets that it needs, and its value on the first row. */
  private record Sum(String text, int precedence, double value) {
    static Sum random(Random random, int depth) {
      int kind = depth == 0 ? 0 : random.nextInt(7);
      if (kind == 0) {
        return random.nextBoolean() ? new Sum("x", 5, Math.sin(1)) : new Sum("1.5", 5, 1.5);
      }
      Sum a = random(random, depth - 1);
      Sum b = random(random, depth - 1);
      return switch (kind) {
        case 1 -> new Sum(a.at(1) + "+" + b.at(2), 1, a.value + b.value);
        case 2 -> new Sum(a.at(1) + "-" + b.at(2), 1, a.value - b.value);
        case 3 -> new Sum(a.at(2) + "*" + b.at(3), 2, a.value * b.value);
        case 4 -> new Sum(a.at(2) + "/" + b.at(3), 2, a.value / b.value);
        case 5 -> new Sum("-" + a.at(3), 3, -a.value);
        default ->
            new Sum(
                a.at(5) + "^" + b.at(3),
                4,
                Double.isNaN(a.value) ? a.value : StrictMath.pow(a.value, b.value));
      };
    }

    String at(int least) {
      return precedence < least ? "(" + text + ")" : text;
    }
  }

  private static List<String> names(List<Effect> effects) {
    return effects.stream().map(Effect::name).toList();
  }
}
