package org.mcprox.simulate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.io.Column;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Columns;

/** The generators against enumeration and their stated moments. */
class SimulatorsTest {
  private static String data(SimulatedData data) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    data.writeData(out);
    return out.toString(UTF_8);
  }

  private static List<String> truth(SimulatedData data) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    data.writeTruth(out);
    return out.toString(UTF_8).lines().toList();
  }

  /** Each of 113 frequencies is within 5 standard errors: a false alarm in about 10,000 seeds. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void rowsFollowTheModelInTheTruthFile(boolean ising) throws IOException {
    int nodes = ising ? 5 : 4;
    int states = ising ? 2 : 3;
    int rows = 20_000;
    SimulatedNetwork network =
        (ising ? NetworkSimulator.ising(nodes) : NetworkSimulator.potts(nodes, 3).strength(0.3))
            .burnIn(50)
            .draw(rows);
    List<String> truth = truth(network);
    assertThat(truth).hasSizeGreaterThan(2).first().isEqualTo("from,to,weight");
    Map<String, Long> counts =
        data(network).lines().collect(Collectors.groupingBy(row -> row, Collectors.counting()));
    Map<String, Double> masses = new HashMap<>();
    for (int code = 0; code < Math.pow(states, nodes); code++) {
      int[] row = new int[nodes];
      for (int node = 0, rest = code; node < nodes; node++, rest /= states) {
        row[node] = rest % states + (ising ? 0 : 1);
      }
      double energy = 0;
      for (String edge : truth.subList(1, truth.size())) {
        String[] cells = edge.replace("x", "").split(",");
        int from = Integer.parseInt(cells[0]) - 1;
        int to = Integer.parseInt(cells[1]) - 1;
        assertThat(network.weight(to, from)).isEqualTo(Double.parseDouble(cells[2]));
        double agree = row[from] == row[to] ? 1 : 0;
        energy += network.weight(from, to) * (ising ? agree / 2 : agree);
      }
      masses.put(Arrays.toString(row).replaceAll("[\\[\\] ]", ""), Math.exp(energy));
    }
    double total = masses.values().stream().mapToDouble(mass -> mass).sum();
    masses.forEach(
        (row, mass) -> {
          double expected = rows * mass / total;
          assertThat((double) counts.getOrDefault(row, 0L))
              .as(row)
              .isCloseTo(expected, within(5 * Math.sqrt(expected) + 1));
        });
  }

  /** The count is within 4.5 standard deviations: a false alarm in 100,000 seeds. */
  @Test
  void pottsHasAboutAsManyEdgesAsNodesWithThePapersWeights() throws IOException {
    List<String> truth = truth(NetworkSimulator.potts(2000, 20).burnIn(1).draw(1));
    assertThat(truth.size() - 1).isBetween(1800, 2200);
    double[] weights =
        truth.stream().skip(1).mapToDouble(row -> Double.parseDouble(row.split(",")[2])).toArray();
    assertThat(Arrays.stream(weights).map(Math::abs)).allMatch(size -> size >= 1 && size <= 4);
    assertThat(Arrays.stream(weights).average().orElseThrow()).isCloseTo(0, within(0.3));
  }

  @Test
  void gridJoinsNeighboursOnly() throws IOException {
    assertThat(truth(NetworkSimulator.ising(6).grid().draw(1)).stream().skip(1))
        .map(row -> row.substring(0, 5))
        .containsExactly("x1,x2", "x1,x4", "x2,x3", "x2,x5", "x3,x6", "x4,x5", "x5,x6");
  }

  @Test
  void threadsDoNotChangeTheRowsAndTheSeedDoes() throws IOException {
    String one = data(NetworkSimulator.ising(20).threads(1).draw(700));
    assertThat(data(NetworkSimulator.ising(20).threads(3).draw(700))).isEqualTo(one);
    assertThat(data(NetworkSimulator.ising(20).seed(2).draw(700))).isNotEqualTo(one);
  }

  /** Four means, each within 5 standard errors: a false alarm in 400,000 seeds. */
  @Test
  void mixedRowsHaveThePapersMomentsAndAZeroMeanScore() throws IOException {
    int rows = 20_000;
    SimulatedMixed mixed = MixedSimulator.logistic(3).nonZero(1).sigma(0).draw(rows);
    double[] beta = mixed.coefficients();
    double[] means = new double[4];
    List<String> lines = data(mixed).lines().toList();
    assertThat(lines).hasSize(rows + 1).first().isEqualTo("y,group,x1,x2,x3");
    for (int row = 0; row < rows; row++) {
      double[] x =
          Arrays.stream(lines.get(row + 1).split(",")).mapToDouble(Double::parseDouble).toArray();
      assertThat(x[1]).isEqualTo(Math.ceil((row + 1) * 5.0 / rows));
      double predictor = beta[0] * x[2] + beta[1] * x[3] + beta[2] * x[4];
      means[0] += x[4] * x[4] / rows;
      means[1] += x[3] * x[4] / rows;
      means[2] += x[2] * x[4] / rows;
      means[3] += (x[0] - 1 / (1 + Math.exp(-predictor))) * predictor / rows;
    }
    assertThat(means).containsExactly(new double[] {1, 0.8, 0.64, 0}, within(0.05));
    assertThat(means[3]).isCloseTo(0, within(0.024));
  }

  @Test
  void tablesInMemoryAreThoseInTheFiles(@TempDir Path folder) {
    for (SimulatedData data :
        List.of(NetworkSimulator.potts(4, 12).draw(70), MixedSimulator.logistic(3).draw(70))) {
      assertThat(data.save(folder.resolve("data.csv"))).hasFileName("data.truth.csv").exists();
      Table read = Table.read(folder.resolve("data.csv"));
      assertThat(data.table().names()).isEqualTo(read.names());
      for (Column column : data.table().columns()) {
        assertThat(Columns.values(column)).isEqualTo(Columns.values(read.column(column.name())));
      }
    }
  }

  @Test
  void twoPercentOfThePapersCoefficientsAreNotZero() throws IOException {
    SimulatedMixed mixed = MixedSimulator.logistic(1000).draw(10);
    assertThat(Arrays.stream(mixed.coefficients()).filter(value -> value != 0))
        .hasSize(20)
        .allMatch(value -> value >= 1 && value <= 5);
    assertThat(truth(mixed)).hasSize(22).last().isEqualTo("sd(group),0.3162");
  }
}
