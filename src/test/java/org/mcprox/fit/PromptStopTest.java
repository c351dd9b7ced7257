package org.mcprox.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.mcprox.io.Table;
import org.mcprox.mixed.Mixed;
import org.mcprox.solver.Status;

/** One sweep of these counts takes minutes, so the test ends only if a stop reaches into it. */
class PromptStopTest {
  @Test
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aStopReachesIntoOneLongSweep() {
    int[] rows = IntStream.range(0, 900).toArray();
    Table table =
        Table.builder()
            .add("events", Arrays.stream(rows).map(row -> 1000 + row * 37 % 500).toArray())
            .add("rest", Arrays.stream(rows).map(row -> 9_000_000).toArray())
            .add("a", Arrays.stream(rows).map(row -> row / 30).toArray())
            .add("b", Arrays.stream(rows).map(row -> row % 30).toArray())
            .build();
    Fit fit =
        Mixed.formula(table, "cbind(events, rest) ~ 1 + (1|a) + (1|b)")
            .lambda(0)
            .maxTime(Duration.ofMillis(500))
            .fit();
    assertThat(fit.summary().status()).isEqualTo(Status.OUT_OF_TIME);
  }
}
