package org.mcprox.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.mcprox.fit.GradientMethod;
import org.mcprox.io.Table;
import org.mcprox.penalty.Lasso;
import org.mcprox.solver.Schedule;
import org.mcprox.solver.Status;
import org.mcprox.solver.internal.Vectors;

/**
 * Every kind of network reaches the minimum that brute force finds. Sampled fits are held to 0.002
 * a parameter, 4.4 times the default gap, which a sound fit misses less than once in 10,000.
 */
class MinimumTest {
  private static final double LAMBDA = 0.02;
  private static final double[][] NEARNESS = {{1, 0.3, -0.5}, {0.3, 0, 0.2}, {-0.5, 0.2, 0.8}};

  /** The models, each with its twin. */
  enum Case {
    ISING(() -> BruteForce.ising(6), Network::of, 0, false),
    ISING_MISSING(() -> BruteForce.ising(6), Network::ising, 0.05, false),
    ISING_MOSTLY_MISSING(() -> BruteForce.ising(5), Network::ising, 0.55, false),
    ISING_PENALIZED_FIELDS(() -> BruteForce.ising(5), Network::ising, 0, true),
    POTTS(() -> potts(BruteForce.identity(3)), Network::of, 0.1, false),
    POTTS_PENALIZED_FIELDS(() -> potts(BruteForce.identity(3)), Network::potts, 0, true),
    POTTS_NO_FIELDS(
        () -> potts(new double[0][]), table -> Network.potts(table).fields(Fields.NONE), 0, false),
    POTTS_LINEAR(
        () -> potts(new double[][] {{1, 2, 3}}),
        table -> Network.potts(table).fields(Fields.LINEAR),
        0,
        true),
    GENERAL(
        () -> new BruteForce(4, NEARNESS, new double[][] {{0.5, -1, 0.2}}),
        table -> Network.general(table, NEARNESS).fields(new double[] {0.5, -1, 0.2}),
        0.05,
        false);

    private final Supplier<BruteForce> twin;
    private final Function<Table, Network> network;
    private final double missing;
    private final boolean penalizesFields;

    Case(
        Supplier<BruteForce> twin,
        Function<Table, Network> network,
        double missing,
        boolean penalizesFields) {
      this.twin = twin;
      this.network = network;
      this.missing = missing;
      this.penalizesFields = penalizesFields;
    }

    private static BruteForce potts(double[][] shapes) {
      return new BruteForce(4, BruteForce.identity(3), shapes);
    }
  }

  @ParameterizedTest
  @EnumSource
  void reachesTheMinimum(Case kind) {
    Random random = new Random(kind.ordinal());
    BruteForce twin = kind.twin.get();
    double[] truth = twin.randomTheta(random, 0.7);
    int[][] rows = twin.draw(truth, 300, kind.missing, random);
    double[] weights =
        random.ints(rows.length, 1, kind.ordinal() % 2 == 0 ? 2 : 4).asDoubleStream().toArray();
    twin.observe(rows, row -> weights[row]);
    int penalized = kind.penalizesFields ? truth.length : twin.pairs;
    double[] minimum = twin.minimum(LAMBDA, penalized);
    Network network =
        kind.network
            .apply(BruteForce.table(rows))
            .penalizeFields(kind.penalizesFields)
            .lambda(LAMBDA);
    if (kind.ordinal() % 2 == 1) {
      network.weights(weights);
    }
    for (GradientMethod method : List.of(GradientMethod.EXACT, GradientMethod.MCMC)) {
      NetworkFit fit = network.gradient(method).fit();
      double[] theta = twin.thetaOf(fit.model());
      double limit =
          method == GradientMethod.EXACT ? 1e-4 : 0.002 * Math.max(10, Vectors.nonZeros(minimum));
      assertThat(fit.summary().status()).isEqualTo(Status.CONVERGED);
      assertThat(fit.summary().gradient()).isEqualTo(method);
      assertThat(
              twin.objective(theta, LAMBDA, penalized) - twin.objective(minimum, LAMBDA, penalized))
          .isBetween(-1e-5, limit);
      assertThat(fit.summary().logLikelihood().orElseThrow().value())
          .isCloseTo(twin.logLikelihood(theta), within(1e-3));
    }
  }

  @Test
  void farApartModesAreWeighedRightly() {
    Random random = new Random(3);
    int[][] rows = new int[400][8];
    for (int[] row : rows) {
      int camp = random.nextDouble() < 0.3 ? 1 : 0;
      Arrays.setAll(
          row, site -> random.nextDouble() < 0.04 ? 1 - (camp + site) % 2 : (camp + site) % 2);
    }
    BruteForce twin = BruteForce.ising(8);
    twin.observe(rows, row -> 1);
    Network network = Network.ising(BruteForce.table(rows)).lambda(0.005);
    double least = twin.objective(twin.thetaOf(network.fit().model()), 0.005, twin.pairs);
    NetworkFit sampled = network.gradient(GradientMethod.MCMC).fit();
    assertThat(sampled.summary().converged()).isTrue();
    assertThat(twin.objective(twin.thetaOf(sampled.model()), 0.005, twin.pairs) - least)
        .isBetween(-1e-4, 0.002 * 30);
  }

  @ParameterizedTest
  @EnumSource(names = {"EXACT", "MCMC"})
  void thePapersAlgorithmFollowsPlainProximalSteps(GradientMethod method) {
    Random random = new Random(4);
    BruteForce twin = BruteForce.ising(5);
    int[][] rows = twin.draw(twin.randomTheta(random, 1), 200, 0.05, random);
    twin.observe(rows, row -> 1);
    double[] expected = new double[15];
    for (int n = 1; n <= 60; n++) {
      Vectors.add(expected, -0.5, twin.gradient(expected));
      Lasso.of(0.05, IntStream.range(0, 15).mapToDouble(j -> j < 10 ? 1 : 0).toArray())
          .prox(expected, 0.5);
    }
    NetworkFit fit =
        Network.ising(BruteForce.table(rows))
            .lambda(0.05)
            .gradient(method)
            .step(Schedule.constant(0.5))
            .batch(Schedule.constant(40_000))
            .iterations(60)
            .fit();
    assertThat(fit.summary().status()).isEqualTo(Status.SCHEDULE_COMPLETED);
    // The sampled iterate's standard deviation is about 0.004.
    assertThat(twin.thetaOf(fit.model()))
        .containsExactly(expected, within(method == GradientMethod.EXACT ? 1e-6 : 0.025));
  }

  /** A chain's exact fit has a closed form, and this one is too large for a full metric. */
  @Test
  void aLongChainMatchesItsClosedForm() {
    Random random = new Random(5);
    int sites = 800;
    int[][] rows = new int[400][sites];
    for (int[] row : rows) {
      Arrays.setAll(
          row,
          site ->
              site == 0
                  ? random.nextInt(2)
                  : random.nextDouble() < 0.25 ? 1 - row[site - 1] : row[site - 1]);
    }
    double lambda = 0.085;
    NetworkFit fit = Network.ising(BruteForce.table(rows)).lambda(lambda).tolerance(0.1).fit();
    assertThat(fit.summary().converged()).isTrue();
    double gap = 0;
    for (int site = 1; site < sites; site++) {
      double[] cells = {-lambda, lambda, lambda, -lambda};
      for (int[] row : rows) {
        cells[2 * row[site - 1] + row[site]] += 1.0 / rows.length;
      }
      double error =
          fit.model().weight("v" + (site - 1), "v" + site)
              - Math.max(0, Math.log(cells[0] * cells[3] / (cells[1] * cells[2])));
      gap += rows.length * error * error / Arrays.stream(cells).map(cell -> 1 / cell).sum() / 2;
    }
    assertThat(gap).isLessThan(1.5 * sites * 0.1 * 0.1);
  }
}
