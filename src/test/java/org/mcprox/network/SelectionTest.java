package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.fit.GradientMethod;

/**
 * Graphs on which the lasso's own supports are far from the truth. Every true edge has a z-score
 * near 10 or above; a false one passes the price about once in 300 times, so three are allowed.
 */
class SelectionTest {
  private static final int ROWS = 2000;

  @ParameterizedTest
  @EnumSource(names = {"EXACT", "MCMC"})
  void aStrongHubKeepsItsSpokesAndLittleElse(GradientMethod method) {
    int[][] rows = new int[ROWS][14];
    assertRecovered(rows, star(rows, 14, 0.05), method);
  }

  @ParameterizedTest
  @EnumSource(names = {"EXACT", "MCMC"})
  void edgesBetweenRareStatesAreFoundBesideAHub(GradientMethod method) {
    int[][] rows = new int[ROWS][17];
    List<String> truth = star(rows, 12, 0.1);
    Random random = new Random(2);
    for (int site = 12; site < 17; site++) {
      for (int[] row : rows) {
        row[site] = random.nextDouble() < (site > 12 && row[site - 1] == 1 ? 0.36 : 0.07) ? 1 : 0;
      }
      if (site > 12) {
        truth.add("v" + (site - 1) + " v" + site);
      }
    }
    assertRecovered(rows, truth, method);
  }

  /** Fills the first columns with noisy copies of column 0, and returns their edges. */
  private static List<String> star(int[][] rows, int sites, double flips) {
    Random random = new Random(1);
    List<String> edges = new ArrayList<>();
    for (int[] row : rows) {
      row[0] = random.nextInt(2);
    }
    for (int site = 1; site < sites; site++) {
      for (int[] row : rows) {
        row[site] = random.nextDouble() < flips ? 1 - row[0] : row[0];
      }
      edges.add("v0 v" + site);
    }
    return edges;
  }

  private static void assertRecovered(int[][] rows, List<String> truth, GradientMethod method) {
    NetworkFit fit = Network.ising(BruteForce.table(rows)).gradient(method).fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.edges().stream().map(edge -> edge.from() + " " + edge.to()))
        .containsAll(truth)
        .hasSizeLessThanOrEqualTo(truth.size() + 3);
  }
}
