package org.mcprox.mixed.internal.fitting;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.io.Table;
import org.mcprox.mixed.Family;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.design.FormulaDesign;

class FoldsTest {
  private static final int ROWS = 400;

  private static MixedData data(String random, IntPredicate success) {
    Table table =
        Table.builder()
            .add("y", IntStream.range(0, ROWS).map(row -> success.test(row) ? 1 : 0).toArray())
            .add("school", IntStream.range(0, ROWS).map(row -> row / 20).toArray())
            .add("room", IntStream.range(0, ROWS).map(row -> row / 5).toArray())
            .add("item", IntStream.range(0, ROWS).map(row -> row % 7).toArray())
            .build();
    return FormulaDesign.build(table, "y ~ " + random, Family.BINOMIAL, null).data();
  }

  @ParameterizedTest
  @CsvSource({"(1|room), 5", "(1|room) + (1|school), 20", "(1|item) + (1|school), 20"})
  void everyGroupIsHeldOutOnceAndWholeWithItsShareOfARareOutcome(String random, int size) {
    Folds folds = new Folds(data(random, row -> row % 80 == 3), 5, 1);
    int[] times = new int[ROWS];
    for (int fold = 0; fold < 5; fold++) {
      MixedData held = folds.part(fold, true);
      MixedData rest = folds.part(fold, false);
      assertThat(Arrays.stream(held.successes()).sum()).isEqualTo(1);
      assertThat(Arrays.stream(held.trials()).sum()).isEqualTo(ROWS / 5);
      for (int row = 0; row < ROWS; row++) {
        assertThat(held.trials()[row])
            .isEqualTo(held.trials()[row - row % size])
            .isEqualTo(1 - rest.trials()[row]);
        times[row] += held.trials()[row];
      }
    }
    assertThat(times).containsOnly(1);
  }

  @Test
  void aGroupWithAllTheSuccessesIsNeverHeldOut() {
    Folds folds = new Folds(data("(1|school)", row -> row < 3), 5, 1);
    for (int fold = 0; fold < 5; fold++) {
      assertThat(Arrays.stream(folds.part(fold, false).successes()).sum()).isEqualTo(3);
    }
  }
}
