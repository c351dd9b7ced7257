package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.mcprox.io.Table;

class NetworkTextTest {
  private static String summary(String... second) {
    Table table = Table.builder().add("a", new int[] {0, 0, 1, 1}).add("b", second).build();
    return Network.ising(table).lambda(0.1).fit().describe();
  }

  @Test
  void theCodingOfAColumnsOwnWordsIsExplained() {
    assertThat(summary("low", "high", "low", "high")).contains("Ordered as 'low' < 'high': 'b'");
    assertThat(summary("1", "2", "1", "2")).doesNotContain("Ordered");
  }
}
