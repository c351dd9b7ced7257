package org.mcprox.mixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.mcprox.InputException;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.Table;
import org.mcprox.penalty.Lasso;

class MixedInputTest {
  private static final Clusters DATA = Clusters.usual();

  private static void assertRefused(Supplier<Mixed> model, String... parts) {
    assertThatThrownBy(() -> model.get().fit())
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(parts);
  }

  private static Mixed unpenalized(Table table, String terms) {
    return Mixed.formula(table, "y ~ " + terms + " + (1|g)").lambda(0);
  }

  @Test
  void rowsWithAMissingValueAreDroppedAndCounted() {
    MixedFit gappy =
        unpenalized(DATA.with(row -> row >= 472 ? Double.NaN : DATA.x[row]), "z").fit();
    MixedFit shorter = unpenalized(new Clusters(1, 59, 8, 1.2).table(), "x").fit();
    assertThat(Clusters.estimates(gappy)).containsExactly(Clusters.estimates(shorter));
    assertThat(gappy.droppedRows()).isEqualTo(8);
    assertThat(gappy.random().get(0).levels()).hasSize(59);
    assertThat(gappy.summary().warnings()).singleElement().asString().contains("8 of 480", "'z'");
    assertThat(unpenalized(DATA.with(row -> Double.NaN), ". - z").fit().droppedRows()).isZero();
    assertRefused(
        () -> unpenalized(DATA.with(row -> Double.NaN), "z"),
        "Every row has a missing value",
        "'z'");
  }

  @Test
  void namesAColumnThatCannotBeUsed() {
    assertRefused(() -> unpenalized(DATA.with(row -> 7), "."), "'z' is constant", "- z");
    assertRefused(() -> Mixed.formula(DATA.with(row -> 1), "z ~ x + (1|g)"), "only one value");
    assertRefused(() -> Mixed.formula(DATA.with(row -> 1), "y ~ x + (1|z)"), "only one level");
    assertRefused(
        () -> unpenalized(DATA.with(row -> row == 4 ? 1e200 : row), "z"), "row 5", "too large");
    String[] cells = Arrays.stream(DATA.x).mapToObj(Double::toString).toArray(String[]::new);
    cells[9] = "refused";
    assertRefused(
        () -> unpenalized(DATA.builder().add("z", cells).build(), "z"),
        "row 10",
        "'refused' is not a number");
    Arrays.setAll(cells, row -> "person " + row);
    assertRefused(
        () -> unpenalized(DATA.builder().add("id", cells).build(), "."), "identifier", "- id");
  }

  @Test
  void warnsOfASlopeThatNeverVariesWithinAGroup() {
    MixedFit fit =
        Mixed.formula(DATA.with(row -> DATA.group[row] % 2), "y ~ x + (1 + z|g)").lambda(0).fit();
    assertThat(fit.summary().warnings()).singleElement().asString().contains("'z' never varies");
  }

  @Test
  void anAliasedColumnIsDroppedByName() {
    MixedFit fit =
        unpenalized(DATA.with(row -> 3 + 2 * DATA.x[row] - DATA.noise[row]), "x + noise + z").fit();
    assertThat(fit.summary().warnings()).singleElement().asString().contains("'z'", "aliased");
    assertThat(Clusters.errors(fit))
        .containsExactly(Clusters.errors(unpenalized(DATA.table(), "x + noise").fit()));
  }

  @Test
  void separationIsNamedAndAPenaltyHoldsIt() {
    Table complete = DATA.with(row -> DATA.y[row] + DATA.noise[row] / 10);
    assertRefused(() -> unpenalized(complete, "x + z"), "Complete separation: 'z' predicts");
    assertRefused(
        () -> unpenalized(complete, "x + z").lambda(2).unpenalized("z"), "separation: 'z'");
    assertThat(unpenalized(complete, "x + z").lambda(2).fit().summary().converged()).isTrue();
    assertRefused(
        () -> unpenalized(DATA.with(row -> row < 9 ? DATA.y[row] : 0), "x + z"),
        "Quasi-complete separation: 'z'");
    assertRefused(
        () -> unpenalized(DATA.with(row -> DATA.y[row] - 3 * DATA.x[row]), "x + noise + z"),
        "'x'",
        "'z'",
        "together");
  }

  @Test
  void anOutlierOrOneOverlapIsNotSeparation() {
    int success = IntStream.range(0, 480).filter(row -> DATA.y[row] == 1).findFirst().orElseThrow();
    assertThat(
            unpenalized(DATA.with(row -> row == success ? 999_999 : DATA.x[row]), "z")
                .fit()
                .summary()
                .converged())
        .isTrue();
    Table overlap = DATA.with(row -> row == success ? 0 : DATA.y[row] + DATA.noise[row] / 10);
    assertThat(Mixed.formula(overlap, "y ~ z").lambda(0).fit().summary().converged()).isTrue();
  }

  @Test
  void separationWithinGroupsIsNamed() {
    Table within = DATA.with(row -> DATA.y[row] + DATA.noise[row] / 10 + DATA.x[DATA.group[row]]);
    assertRefused(() -> unpenalized(within, "z"), "Separation within groups", "'g'");
  }

  @Test
  void refusesOptionsThatCannotWork() {
    assertRefused(() -> unpenalized(DATA.table(), "x").unpenalized("w"), "'w'", "no fixed effect");
    assertRefused(
        () -> unpenalized(DATA.table(), "(1|arm)").gradient(GradientMethod.EXACT),
        "not feasible",
        "crossed");
    assertRefused(() -> unpenalized(DATA.table(), "x").penalty(Lasso.of(1)), "not both");
    assertRefused(() -> Mixed.formula(DATA.table(), "y ~ x").alpha(0), "ridge", "--select cv");
    assertRefused(() -> Mixed.formula(DATA.table(), "y ~ x").alpha(2), "alpha");
    assertRefused(
        () -> unpenalized(new Clusters(1, 3, 4, 0).table(), "x * noise * I(x^2) * I(noise^2)"),
        "16 unpenalized",
        "12 rows");
  }

  @Test
  void refusesBadMatrices() {
    double[][] x = {{1}, {2}, {3}};
    Loadings z = Loadings.groups(new int[] {0, 0, 1});
    assertRefused(() -> Mixed.logistic(new int[] {0, 2, 1}, x, z), "y[1] is 2");
    assertRefused(() -> Mixed.logistic(new int[] {0, 1}, x, z), "x has 3 rows");
    assertRefused(
        () -> Mixed.logistic(new int[] {0, 1, 1}, x, new double[][] {{1}, {Double.NaN}, {1}}),
        "z[1][0]");
    assertRefused(
        () -> Mixed.logistic(new int[] {0, 1, 1}, new double[][] {{1}, {2, 3}, {4}}, z),
        "x[1] has 2");
    assertThatThrownBy(() -> Loadings.sparse(2, 2, new int[2], new int[2], new double[] {1, 1}))
        .hasMessageContaining("twice");
  }
}
