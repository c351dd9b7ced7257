package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.fit.Designs;
import org.mcprox.fit.GradientMethod;
import org.mcprox.fit.Selection;
import org.mcprox.internal.Streams;
import org.mcprox.io.Table;

/** The designs are seeded, so no test here can give a false alarm unless the search changes. */
class NetworkSearchTest {
  /** What a weak ridge, a tie-break and the tolerance can add to a criterion. */
  private static final double SLACK = 0.25;

  @Test
  void findsTheBestOfAllSubsets() {
    Designs.assertMost(
        8,
        design -> {
          Random random = new Random(Streams.child(1, design));
          BruteForce twin = BruteForce.ising(5);
          int count = 100 + 100 * (design % 4);
          int[][] rows = twin.draw(twin.randomTheta(random, 0.7), count, 0, random);
          twin.observe(rows, row -> 1);
          double best =
              IntStream.range(0, 1 << twin.pairs)
                  .mapToDouble(
                      edges ->
                          Designs.ebic(
                              twin.refit(j -> (edges >> j & 1) == 1),
                              Integer.bitCount(edges),
                              5,
                              count,
                              twin.pairs))
                  .filter(Double::isFinite)
                  .min()
                  .orElseThrow();
          NetworkFit fit =
              Network.ising(BruteForce.table(rows))
                  .gradient(design % 2 == 0 ? GradientMethod.EXACT : GradientMethod.MCMC)
                  .fit();
          return criterion(twin, fit, count) < best + SLACK;
        });
  }

  @Test
  void isNoWorseThanTheTruthWhereEdgesFormCycles() {
    Designs.assertMost(
        6,
        design -> {
          Random random = new Random(Streams.child(2, design));
          BruteForce twin = BruteForce.ising(10);
          double[] truth = new double[twin.pairs + 10];
          for (int high = 0; high < 10; high++) {
            for (int low = 0; low < high; low++) {
              double weight =
                  random.nextDouble() < (low == 0 ? 0.8 : 0.25)
                      ? (0.7 + random.nextDouble()) * (random.nextInt(4) == 0 ? -1 : 1)
                      : 0;
              truth[Pairs.index(low, high)] = weight;
              truth[twin.pairs + low] -= weight / 2;
              truth[twin.pairs + high] -= weight / 2;
            }
          }
          int count = design % 2 == 0 ? 400 : 3000;
          int[][] rows = twin.draw(truth, count, 0, random);
          twin.observe(rows, row -> 1);
          int edges =
              (int) Arrays.stream(truth, 0, twin.pairs).filter(weight -> weight != 0).count();
          NetworkFit fit =
              Network.ising(BruteForce.table(rows))
                  .gradient(design % 3 == 0 ? GradientMethod.MCMC : GradientMethod.EXACT)
                  .fit();
          return criterion(twin, fit, count)
              < Designs.ebic(twin.refit(j -> truth[j] != 0), edges, 10, count, twin.pairs) + SLACK;
        });
  }

  /** A tree's largest likelihood has a closed form, so this can have many nodes. */
  @Test
  void isNoWorseThanTheTruthAmongHubsAndRareStates() {
    Designs.assertMost(
        3,
        design -> {
          Random random = new Random(Streams.child(3, design));
          int sites = design % 3 == 2 ? 60 : 30;
          int[] parents = new int[sites];
          Arrays.setAll(
              parents,
              site -> site == 0 ? -1 : random.nextInt(design % 2 == 0 ? Math.min(site, 3) : site));
          int[][] rows = tree(parents, 300 + 700 * (design % 3), random);
          double truth =
              IntStream.range(0, sites)
                  .mapToDouble(site -> logLikelihood(rows, site, parents[site]))
                  .sum();
          return Designs.criterion(Network.ising(BruteForce.table(rows)).fit())
              < Designs.ebic(truth, sites - 1, sites, rows.length, Pairs.count(sites)) + SLACK;
        });
  }

  @Test
  void aSmallTableGivesOneGraphWhateverTheSeedTheOrderAndTheCoding() {
    Designs.assertMost(
        1,
        design -> {
          Random random = new Random(Streams.child(4, design));
          int[] parents = new int[35];
          Arrays.setAll(parents, site -> site == 0 ? -1 : random.nextInt(site));
          int[][] rows = tree(parents, 70, random);
          Table.Builder reversed = Table.builder();
          for (int site = 34; site >= 0; site--) {
            int column = site;
            reversed.add(
                "v" + site,
                Arrays.stream(rows).mapToInt(row -> row[column] ^ (column & 1)).toArray());
          }
          Set<Set<String>> first = edges(Network.ising(BruteForce.table(rows)).seed(1).fit());
          return Stream.of(
                  Network.ising(BruteForce.table(rows)).seed(2),
                  Network.ising(reversed.build()).seed(3))
              .map(network -> edges(network.fit()))
              .allMatch(
                  other ->
                      other.stream().filter(first::contains).count()
                          >= 0.9 * Math.max(first.size(), other.size()));
        });
  }

  @Test
  void closeCallsAreTheEdgesThatSomeNearlyAsGoodModelDiffersIn() {
    Random random = new Random(11);
    BruteForce twin = BruteForce.ising(5);
    int[][] rows =
        twin.draw(
            IntStream.range(0, 15).mapToDouble(j -> j < 10 ? 0.55 : -1.1).toArray(),
            400,
            0,
            random);
    twin.observe(rows, row -> 1);
    double[] criteria =
        IntStream.range(0, 1 << twin.pairs)
            .mapToDouble(
                edges ->
                    Designs.ebic(
                        twin.refit(j -> (edges >> j & 1) == 1),
                        Integer.bitCount(edges),
                        5,
                        400,
                        twin.pairs))
            .toArray();
    int best =
        IntStream.range(0, criteria.length)
            .boxed()
            .min(Comparator.comparingDouble(edges -> criteria[edges]))
            .orElseThrow();
    Pairs pairs = Pairs.at(IntStream.range(0, twin.pairs).toArray());
    Map<String, Double> margins = new HashMap<>();
    for (int edges = 0; edges < criteria.length; edges++) {
      for (int j = 0; j < twin.pairs && criteria[edges] < criteria[best] + 2; j++) {
        if (((edges ^ best) >> j & 1) == 1) {
          margins.merge(
              "v" + pairs.low()[j] + " -- v" + pairs.high()[j],
              criteria[edges] - criteria[best],
              Math::min);
        }
      }
    }
    NetworkFit fit = Network.ising(BruteForce.table(rows)).fit();
    assertThat(fit.summary().closeCalls())
        .isNotEmpty()
        .hasSameSizeAs(margins.keySet())
        .allSatisfy(
            call -> assertThat(call.margin()).isCloseTo(margins.get(call.term()), within(SLACK)));
    assertThat(fit.describe()).contains("Too close to call: " + margins.size() + " term");
  }

  @Test
  void gammaSetsThePriceAndBelongsToEbic() {
    Random random = new Random(5);
    BruteForce twin = BruteForce.ising(9);
    Table table = BruteForce.table(twin.draw(twin.randomTheta(random, 0.6), 300, 0, random));
    NetworkFit lenient = Network.ising(table).gamma(0).fit();
    assertThat(lenient.edges()).isEqualTo(Network.ising(table).select(Selection.BIC).fit().edges());
    assertThat(Network.ising(table).gamma(3).fit().edges()).hasSizeLessThan(lenient.edges().size());
    assertThatThrownBy(() -> Network.ising(table).gamma(1).lambda(0.1).fit())
        .hasMessageContaining("--gamma");
    assertThatThrownBy(() -> Network.ising(table).gamma(-1)).hasMessageContaining("0 or more");
  }

  @ParameterizedTest
  @CsvSource({"EXACT, -1", "MCMC, -1", "EXACT, 0", "MCMC, 0.01"})
  void aPairThatNoRowHasBothOfGetsNoEdge(GradientMethod method, double lambda) {
    int[][] rows = tree(new int[] {-1, 0, 0, 0, 0}, 600, new Random(6));
    for (int row = 0; row < rows.length; row++) {
      // One column takes over from another, as when a seat changes hands.
      rows[row][1] = row < 300 ? -1 : rows[row][0];
      rows[row][0] = row < 300 ? rows[row][0] : -1;
    }
    Network network = Network.ising(BruteForce.table(rows)).gradient(method);
    NetworkFit fit = (lambda < 0 ? network : network.lambda(lambda)).fit();
    assertThat(fit.summary().converged()).isTrue();
    assertThat(fit.model().weight("v0", "v1")).isZero();
    assertThat(fit.summary().warnings())
        .anyMatch(warning -> warning.contains("held at zero: 'v0 -- v1'"));
    assertThat(fit.standardError("v0", "v2").isPresent()).isEqualTo(lambda <= 0);
    assertThat(fit.describe().contains("have no standard errors")).isEqualTo(lambda > 0);
  }

  private static double criterion(BruteForce twin, NetworkFit fit, int rows) {
    double[] theta = twin.thetaOf(fit.model());
    return Designs.ebic(
        twin.refit(j -> theta[j] != 0), fit.edges().size(), twin.sites, rows, twin.pairs);
  }

  private static Set<Set<String>> edges(NetworkFit fit) {
    return fit.edges().stream()
        .map(edge -> Set.of(edge.from(), edge.to()))
        .collect(Collectors.toSet());
  }

  /** Each column follows its parent, and some are seldom 1. */
  private static int[][] tree(int[] parents, int count, Random random) {
    int[][] rows = new int[count][parents.length];
    for (int site = 0; site < parents.length; site++) {
      double low = site == 0 ? 0.5 : 0.05 + 0.25 * random.nextDouble();
      double high = low + 0.3 + 0.35 * random.nextDouble();
      for (int[] row : rows) {
        row[site] =
            random.nextDouble() < (site > 0 && row[parents[site]] == 1 ? high : low) ? 1 : 0;
      }
    }
    return rows;
  }

  private static double logLikelihood(int[][] rows, int site, int parent) {
    double[][] counts = new double[2][2];
    for (int[] row : rows) {
      counts[parent < 0 ? 0 : row[parent]][row[site]]++;
    }
    return Arrays.stream(counts)
        .mapToDouble(
            given ->
                Arrays.stream(given)
                    .map(count -> count == 0 ? 0 : count * Math.log(count / (given[0] + given[1])))
                    .sum())
        .sum();
  }
}
