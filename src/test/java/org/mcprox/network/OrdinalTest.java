package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.io.Table;

/**
 * Ordinal and nominal networks against their definition. Sampled checks allow six times the stated
 * error or more, so false alarms are under 1 in 10,000.
 */
class OrdinalTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "EXACT, 0, 0.03",
    "EXACT, 0.15, 0.03",
    "MCMC, 0, 0.03",
    "MCMC, 0.15, 0.03",
    "EXACT, 0.1, 0"
  })
  void theFitMeetsTheOptimalityConditions(GradientMethod method, double missing, double lambda) {
    int[][] rows = Survey.draw(400, missing, 1);
    NetworkFit fit = Survey.network(rows).lambda(lambda).gradient(method).fit();
    double[] joint = Survey.joint(fit.model());
    double slack = (method == GradientMethod.EXACT ? 0.03 : 0.3) / Math.sqrt(400);
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.model().weight("v2", "v3")).isPositive();
    for (int k = 0; k < 5; k++) {
      int high = k;
      assertThat(Survey.excess(rows, joint, x -> x[high] == 1 ? 1 : 0)).isCloseTo(0, within(slack));
      for (int j = 0; j < k; j++) {
        int low = j;
        List<Double> squares = new ArrayList<>();
        for (double[] a : Survey.basis(rows, j)) {
          for (double[] b : Survey.basis(rows, k)) {
            squares.add(Math.pow(Survey.excess(rows, joint, x -> a[x[low]] * b[x[high]]), 2));
          }
        }
        double pull = Math.sqrt(squares.stream().mapToDouble(each -> each).average().orElseThrow());
        assertThat(pull)
            .isBetween(
                fit.model().weight("v" + j, "v" + k) == 0 ? 0 : lambda - slack, lambda + slack);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void reversingRescalingAndRelabellingChangeNothing(int seed) {
    Random random = new Random(seed);
    int[][] rows = Survey.draw(300, 0.05, seed);
    List<List<String>> labels = new ArrayList<>();
    Table.Builder recoded = Table.builder();
    for (int k = 0; k < 5; k++) {
      int site = k;
      int step = (random.nextBoolean() ? 1 : -1) * (1 + random.nextInt(50));
      int shift = random.nextInt(100);
      List<String> own =
          new ArrayList<>(
              IntStream.range(0, Survey.STATES[k])
                  .mapToObj(
                      state ->
                          site == Survey.NOMINAL ? "kind" + state : "" + (shift + step * state))
                  .toList());
      if (k == Survey.NOMINAL) {
        Collections.shuffle(own, random);
      }
      labels.add(own);
      recoded.add(
          "v" + k,
          Arrays.stream(rows)
              .map(row -> row[site] < 0 ? "NA" : own.get(row[site]))
              .toArray(String[]::new));
    }
    Network plain = Survey.network(rows);
    Network other = Network.ordinal(recoded.build());
    if (seed % 2 == 0) {
      plain.lambda(0.02);
      other.lambda(0.02);
    }
    assertThat(Survey.joint(other.fit().model(), (site, state) -> labels.get(site).get(state)))
        .containsExactly(Survey.joint(plain.fit().model()), within(5e-5));
  }

  @ParameterizedTest
  @CsvSource({"EBIC, EXACT", "EBIC, MCMC", "CV, EXACT"})
  void selectionFindsThePlantedChain(Selection selection, GradientMethod method) {
    NetworkFit fit =
        Survey.network(Survey.draw(1500, 0.05, 2)).select(selection).gradient(method).fit();
    List<String> edges = fit.edges().stream().map(edge -> edge.from() + edge.to()).toList();
    assertThat(edges)
        .contains("v0v1", "v1v2", "v2v3")
        .hasSizeLessThanOrEqualTo(selection == Selection.CV ? 10 : 3);
    assertThat(fit.model().weight("v1", "v2"))
        .isCloseTo(-0.9, within(4 * fit.standardError("v1", "v2").orElseThrow()));
    assertThat(fit.standardError("v1", "v2").orElseThrow()).isBetween(0.05, 0.12);
    assertThat(fit.nodes().get(1).strength())
        .isGreaterThan(Math.abs(fit.nodes().get(1).expectedInfluence()));
    assertThat(fit.nodes().get(1).predictability())
        .isGreaterThan(fit.nodes().get(4).predictability() + 0.1);
  }

  @Test
  void aWeightCountsAsRepeatedRows() {
    int[][] rows = Survey.draw(200, 0.1, 3);
    int[][] repeated = IntStream.range(0, 300).mapToObj(at -> rows[at % 200]).toArray(int[][]::new);
    NetworkFit weighted =
        Survey.network(rows)
            .weights(IntStream.range(0, 200).mapToDouble(row -> row < 100 ? 2 : 1).toArray())
            .lambda(0.02)
            .fit();
    assertThat(Survey.joint(weighted.model()))
        .containsExactly(
            Survey.joint(Survey.network(repeated).lambda(0.02).fit().model()), within(5e-5));
  }

  @Test
  void aStoredModelSamplesAndPredictsItsDistribution() {
    int[][] rows = Survey.draw(600, 0, 4);
    NetworkFit fit = Survey.network(rows).fit();
    fit.save(folder);
    NetworkModel model = NetworkModel.load(folder);
    double[] joint = Survey.joint(model);
    assertThat(joint).isEqualTo(Survey.joint(fit.model()));
    assertThat(Table.read(folder.resolve("blocks.csv")).rows()).isEqualTo(6);
    int[] asked = {2, -1, 1, -1, 0};
    for (NetworkPrediction.Entry entry :
        model.predict(BruteForce.table(new int[][] {asked})).entries()) {
      int site = model.nodes().indexOf(entry.node());
      assertThat(entry.probability())
          .isCloseTo(
              mass(joint, x -> Survey.fits(asked, x) && entry.state().equals("" + x[site]))
                  / mass(joint, x -> Survey.fits(asked, x)),
              within(1e-9));
    }
    Table drawn = model.sample(20_000, 1).table();
    assertThat(
            IntStream.range(0, 20_000)
                    .filter(
                        row ->
                            drawn.column("v2").number(row) == 1
                                && drawn.column("v3").number(row) == 1)
                    .count()
                / 20_000.0)
        .isCloseTo(mass(joint, x -> x[2] == 1 && x[3] == 1), within(0.02));
  }

  @ParameterizedTest
  @ValueSource(strings = {"EXACT", "MCMC"})
  void aCategorySeenOnceDoesNotStopAFit(GradientMethod method) {
    int[][] rows = Survey.draw(500, 0, 5);
    rows[0][0] = 6;
    rows[1][Survey.NOMINAL] = 3;
    NetworkFit fit = Survey.network(rows).gradient(method).fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.model().states("v0")).containsExactly("0", "1", "2", "3", "6");
    assertThat(fit.model().weight("v0", "v1")).isPositive();
  }

  private static double mass(double[] joint, Predicate<int[]> event) {
    return IntStream.range(0, joint.length)
        .filter(c -> event.test(Survey.CONFIGURATIONS[c]))
        .mapToDouble(c -> joint[c])
        .sum();
  }
}
