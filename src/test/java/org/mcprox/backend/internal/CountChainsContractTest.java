package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.backend.internal.MixedChains.Block;
import org.mcprox.backend.internal.MixedChains.Shape;
import org.mcprox.backend.internal.MixedChains.Shifts;
import org.mcprox.backend.internal.MixedChains.Sums;

/**
 * The Metropolis-Hastings chains against posterior moments on a fine grid. A mean may be off by six
 * standard errors over 32 chains: a false-alarm rate of 1e-6 for each, and 1e-3 in all.
 */
class CountChainsContractTest {
  private static final int CHAINS = 32;
  private static final int SWEEPS = 150;
  private static final RowLaw DISPERSED = new RowLaw(0.4, true);

  /** Each level is one row, whose chains start at zero: up to 20 log units from its posterior. */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void singleEffectsFromNoCountToABillion(Backend backend) {
    int[] counts = {0, 1, 7, 300, 100_000, 1_000_000_000};
    double sigma = 2.5;
    for (RowLaw law : List.of(RowLaw.POISSON, RowLaw.BINOMIAL, DISPERSED)) {
      int[] trials =
          Arrays.stream(counts).map(count -> law.isBinomial() ? 2 * count + 9 : 1).toArray();
      Block block =
          new Block(IntStream.range(0, 6).toArray(), 6, new double[][] {{1, 1, 1, 1, 1, 1}});
      Sums[] sums =
          run(
              backend,
              new Shape(
                  new double[0][], new double[6], counts, trials, List.of(block), CHAINS, law),
              sigma);
      for (int row = 0; row < counts.length; row++) {
        int count = counts[row];
        int size = trials[row];
        boolean sharp = count > 100 && !law.dispersed();
        double centre =
            sharp
                ? Math.log(law.isBinomial() ? count / (double) (size - count) : count) / sigma
                : 0;
        double width = sharp ? 6 / Math.sqrt(count) : 12;
        double[] moments =
            moments(
                1,
                u ->
                    logDensity(law, count, size, sigma * (centre + width * u[0]))
                        - Math.pow(centre + width * u[0], 2) / 2);
        int at = row;
        assertMean(sums, own -> (own.effects()[at] / SWEEPS - centre) / width, moments[0]);
        // Sums of squares in floats cannot show the spread of a large count's effect.
        if (count < 1000) {
          assertMean(
              sums,
              own ->
                  (own.squares()[at] / SWEEPS
                          - 2 * centre * own.effects()[at] / SWEEPS
                          + centre * centre)
                      / (width * width),
              moments[1]);
        } else if (sharp) {
          assertSpread(
              backend,
              law,
              count,
              size,
              sigma,
              centre,
              width * Math.sqrt(moments[1] - moments[0] * moments[0]));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void correlatedSlopes(Backend backend) {
    int[] counts = {0, 3, 1, 12, 0};
    int[] trials = {1, 1, 1, 1, 0};
    double[] slope = {-1, 0.2, 0.5, 1.4, 3};
    Block block = new Block(new int[5], 1, new double[][] {{1, 1, 1, 1, 1}, slope});
    for (RowLaw law : List.of(RowLaw.POISSON, DISPERSED)) {
      Sums[] sums =
          run(
              backend,
              new Shape(
                  new double[0][], new double[5], counts, trials, List.of(block), CHAINS, law),
              0.9,
              0,
              -0.4,
              0.7);
      double[] moments =
          moments(
              2,
              u ->
                  IntStream.range(0, 4)
                          .mapToDouble(
                              row ->
                                  logDensity(
                                      law,
                                      counts[row],
                                      1,
                                      6 * (0.9 * u[0] + slope[row] * (0.7 * u[1] - 0.4 * u[0]))))
                          .sum()
                      - 18 * (u[0] * u[0] + u[1] * u[1]));
      for (int a = 0; a < 2; a++) {
        int at = a;
        assertMean(sums, own -> own.effects()[at] / SWEEPS / 6, moments[2 * a]);
        assertMean(sums, own -> own.squares()[3 * at] / SWEEPS / 36, moments[2 * a + 1]);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void theDispersionScoreIsTheDerivativeOfTheDensity(Backend backend) {
    int[] counts = {0, 2, 40, 5_000_000};
    double[] offset = {-4, 1.5, 3, 15};
    Shape shape =
        new Shape(
            new double[0][],
            offset,
            counts,
            new int[] {1, 1, 1, 1},
            List.of(),
            1,
            new RowLaw(9, true));
    Sums sums = Sums.of(shape);
    try (MixedChains chains = backend.mixedChains(shape)) {
      chains.setModel(new double[0], new double[0][], Shifts.NONE);
      chains.setLaw(DISPERSED);
      chains.accumulate(0, 1, new Sums[] {sums});
    }
    for (int row = 0; row < counts.length; row++) {
      int count = counts[row];
      double eta = offset[row];
      DoubleUnaryOperator fall =
          a ->
              logDensity(new RowLaw(a, true), count, 1, eta)
                  - (count == 0 ? 0 : logDensity(new RowLaw(a, true), count, 1, Math.log(count)));
      assertThat(sums.dispersions()[row])
          .isCloseTo((fall.applyAsDouble(0.401) - fall.applyAsDouble(0.399)) / 0.002, within(1e-4));
    }
  }

  /** Of 512 independent draws, whose sd has a relative standard error of 0.031. */
  private static void assertSpread(
      Backend backend, RowLaw law, int count, int trials, double sigma, double centre, double sd) {
    Block block = new Block(new int[1], 1, new double[][] {{1}});
    double[][] states = new double[512][1];
    try (MixedChains chains =
        backend.mixedChains(
            new Shape(
                new double[0][],
                new double[1],
                new int[] {count},
                new int[] {trials},
                List.of(block),
                states.length,
                law))) {
      chains.setModel(new double[0], new double[][] {{sigma}}, Shifts.NONE);
      chains.sweep(40, 3);
      chains.getStates(states);
    }
    assertThat(
            Math.sqrt(
                    Arrays.stream(states)
                        .mapToDouble(u -> Math.pow(u[0] - centre, 2))
                        .average()
                        .orElseThrow())
                / sd)
        .isCloseTo(1, within(0.15));
  }

  private static Sums[] run(Backend backend, Shape shape, double... factor) {
    Sums[] sums = new Sums[CHAINS];
    Arrays.setAll(sums, chain -> Sums.of(shape));
    try (MixedChains chains = backend.mixedChains(shape)) {
      chains.setModel(new double[0], new double[][] {factor}, Shifts.NONE);
      chains.sweep(60, 1);
      chains.accumulate(SWEEPS, 2, sums);
    }
    return sums;
  }

  private static double logDensity(RowLaw law, int count, int trials, double eta) {
    double size = law.isBinomial() ? trials : count + 1 / law.saturation();
    return count * eta
        - (law.saturation() == 0
            ? Math.exp(eta)
            : size * Math.log1p(law.saturation() * Math.exp(eta)));
  }

  /** Each coordinate's mean and mean square, under a density on the cube from -1 to 1. */
  private static double[] moments(int dimension, ToDoubleFunction<double[]> logDensity) {
    int side = dimension == 1 ? 4001 : 201;
    List<double[]> points =
        IntStream.range(0, (int) Math.pow(side, dimension))
            .mapToObj(
                at ->
                    new double[] {
                      2.0 * (at % side) / (side - 1) - 1, 2.0 * (at / side) / (side - 1) - 1
                    })
            .toList();
    double peak = points.stream().mapToDouble(logDensity).max().orElseThrow();
    double[] sums = new double[5];
    for (double[] u : points) {
      double weight = Math.exp(logDensity.applyAsDouble(u) - peak);
      double[] terms = {u[0], u[0] * u[0], u[1], u[1] * u[1], 1};
      Arrays.setAll(sums, at -> sums[at] + weight * terms[at]);
    }
    return Arrays.stream(sums).map(sum -> sum / sums[4]).toArray();
  }

  private static void assertMean(Sums[] sums, ToDoubleFunction<Sums> statistic, double expected) {
    double[] values = Arrays.stream(sums).mapToDouble(statistic).toArray();
    double mean = Arrays.stream(values).average().orElseThrow();
    double squares = Arrays.stream(values).map(value -> (value - mean) * (value - mean)).sum();
    assertThat(mean).isCloseTo(expected, within(6 * Math.sqrt(squares / CHAINS / (CHAINS - 1))));
  }
}
