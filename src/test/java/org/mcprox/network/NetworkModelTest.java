package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mcprox.InputException;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.io.Table;
import org.mcprox.io.internal.Labels;
import org.mcprox.network.internal.data.StateCoding;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.NetworkParameters;
import org.mcprox.solver.internal.Vectors;
import org.w3c.dom.Document;

/** Sampling from, predicting with and storing a network. */
class NetworkModelTest {
  private static final Path FIXTURES = Path.of("src/test/resources/format1");

  @TempDir Path folder;

  /** False alarms: one in 10,000 for each case. */
  @ParameterizedTest
  @ValueSource(doubles = {0.5, 3})
  void samplesFollowTheModelEvenBetweenFarModes(double coupling) {
    double[] theta = allToAll(5, coupling);
    NetworkSample sample = ising(5, theta).sample(20_000, 1);
    long[] counts = new long[32];
    Table table = sample.table();
    for (int row = 0; row < table.rows(); row++) {
      int configuration = 0;
      for (int site = 0; site < 5; site++) {
        configuration |= "yes".equals(table.column("v" + site).text(row)) ? 1 << site : 0;
      }
      counts[configuration]++;
    }
    assertThat(sample.mixed()).isTrue();
    assertThat(new ChiSquareTest().chiSquareTest(BruteForce.ising(5).probabilities(theta), counts))
        .isGreaterThan(1e-4);
  }

  @Test
  void aModelThatCannotBeMixedSaysSo() {
    Energy frozen =
        new Energy(
            new Interaction(Interaction.Kind.TABLE, 2, new double[] {1, 0, 0, 1}),
            Pairs.at(Vectors.range(3)),
            new double[] {15, 15, 15},
            new double[6]);
    NetworkSample sample =
        new NetworkModel(new NetworkParameters("general", coding(3), frozen)).sample(10, 1);
    assertThat(sample.mixed()).isFalse();
    assertThat(sample.verdict()).startsWith("Not mixed");
  }

  @Test
  void predictionsAreTheConditionalDistributions() {
    BruteForce twin = BruteForce.ising(4);
    double[] theta = new Random(1).doubles(10, -2, 2).toArray();
    Table table =
        Table.builder()
            .add("v3", new String[] {"no", "yes"})
            .add("other", new int[2])
            .add("v0", new String[] {"yes", "Yes"})
            .add("v1", new String[] {"no", null})
            .add("v2", new String[] {"no", "NA"})
            .build();
    List<NetworkPrediction.Entry> entries = ising(4, theta).predict(table).entries();
    double[] law = twin.probabilities(theta);
    double expected =
        BruteForce.mass(twin.fitting(new int[] {1, -1, 1, 1}), law)
            / BruteForce.mass(twin.fitting(new int[] {1, -1, -1, 1}), law);
    assertThat(entries)
        .extracting(entry -> entry.row() + entry.node() + entry.state())
        .containsExactly("1v1no", "1v1yes", "1v2no", "1v2yes");
    assertThat(entries.get(3).probability()).isCloseTo(expected, within(1e-12));
  }

  /** With equal couplings the law depends on the count alone. Six errors: one alarm in 2,000. */
  @Test
  void rowsWithManyMissingCellsAreSampled() {
    int sites = 20;
    Table.Builder table = Table.builder();
    coding(sites)
        .names()
        .forEach(name -> table.add(name, new String[] {name.equals("v0") ? "yes" : null}));
    double[] theta = allToAll(sites, 0.2);
    double mass = 0;
    double ones = 0;
    double ways = 1;
    for (int count = 0; count < sites; ways *= (sites - 1.0 - count) / ++count) {
      double weight =
          ways * Math.exp(0.2 * count * (count + 1) / 2 + theta[theta.length - 1] * count);
      mass += weight;
      ones += weight * count / (sites - 1);
    }
    for (NetworkPrediction.Entry entry : ising(sites, theta).predict(table.build()).entries()) {
      assertThat(entry.standardError()).isStrictlyBetween(0.0, 0.01);
      assertThat(entry.probability())
          .isCloseTo(
              entry.state().equals("yes") ? ones / mass : 1 - ones / mass,
              within(6 * entry.standardError()));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 250})
  void aSavedModelLoadsUnchanged(int sites) {
    NetworkModel model = ising(sites, new Random(2).doubles(Pairs.count(sites) + sites).toArray());
    model.save(folder);
    NetworkModel loaded = NetworkModel.load(folder);
    assertThat(Files.exists(folder.resolve("edge-weights.npy"))).isEqualTo(sites > 4);
    assertThat(loaded.edges()).isEqualTo(model.edges());
    assertThat(loaded.fields("v3")).isEqualTo(model.fields("v3"));
  }

  @Test
  void formatOneAlwaysOpens() {
    NetworkModel ising = NetworkModel.load(FIXTURES.resolve("network-ising"));
    assertThat(ising.edges()).containsExactly(new Edge("a", "b", 1.5), new Edge("b", "c", -0.25));
    assertThat(ising.states("c")).containsExactly("F", "M");
    assertThat(ising.fields("b")).containsExactly(0, -1);
    NetworkModel general = NetworkModel.load(FIXTURES.resolve("network-general"));
    assertThat(general.edges()).containsExactly(new Edge("a", "b", 2));
    assertThat(general.parameters().energy().interaction().between(0, 2)).isEqualTo(-0.5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0, 1, 1, 2|0, 1, 1, 3|out of range",
        "1.5, -0.25|1.5|edgeWeights",
        "\"ising\"|\"icing\"|'model'"
      })
  void aDamagedModelIsRefused(String from, String to, String message) throws IOException {
    Files.writeString(
        folder.resolve("model.json"),
        Files.readString(FIXTURES.resolve("network-ising/model.json")).replace(from, to));
    assertThatThrownBy(() -> NetworkModel.load(folder))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void graphMlAndTheMatrixKeepNamesAsText() throws Exception {
    int[][] rows =
        BruteForce.ising(3).draw(new double[] {2, 0, 0, -1, -1, 0}, 300, 0, new Random(3));
    NetworkFit fit =
        Network.ising(Table.of(List.of("<a&b>", "=1+1", "c"), rows)).lambda(0.05).fit();
    fit.save(folder);
    Document graph =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("network.graphml").toFile());
    double weight = fit.model().weight("<a&b>", "=1+1");
    assertThat(graph.getElementsByTagName("node").item(0).getTextContent()).isEqualTo("<a&b>");
    assertThat(Double.parseDouble(graph.getElementsByTagName("edge").item(0).getTextContent()))
        .isEqualTo(weight)
        .isPositive();
    String spelled = Labels.spell(weight);
    assertThat(Files.readAllLines(folder.resolve("weights.csv")))
        .containsExactly(
            ",<a&b>,'=1+1,c", "<a&b>,0," + spelled + ",0", "'=1+1," + spelled + ",0,0", "c,0,0,0");
  }

  /** Equal couplings, with fields that make the two modes unequal but comparable. */
  private static double[] allToAll(int sites, double coupling) {
    int pairs = Pairs.count(sites);
    return IntStream.range(0, pairs + sites)
        .mapToDouble(j -> j < pairs ? coupling : 0.1 - coupling * (sites - 1) / 2)
        .toArray();
  }

  private static NetworkModel ising(int sites, double[] theta) {
    int pairs = Pairs.count(sites);
    double[] fields =
        IntStream.range(0, 2 * sites).mapToDouble(at -> at % 2 * theta[pairs + at / 2]).toArray();
    return new NetworkModel(
        new NetworkParameters(
            "ising",
            coding(sites),
            new Energy(
                Interaction.ising(),
                Pairs.at(Vectors.range(pairs)),
                Arrays.copyOf(theta, pairs),
                fields)));
  }

  private static StateCoding coding(int sites) {
    return new StateCoding(
        IntStream.range(0, sites).mapToObj(site -> "v" + site).toList(),
        Collections.nCopies(sites, List.of("no", "yes")));
  }
}
