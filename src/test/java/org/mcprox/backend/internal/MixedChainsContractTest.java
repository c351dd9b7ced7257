package org.mcprox.backend.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.mcprox.backend.internal.MixedChains.Block;
import org.mcprox.backend.internal.MixedChains.Shape;
import org.mcprox.backend.internal.MixedChains.Shifts;
import org.mcprox.backend.internal.MixedChains.Sums;

/**
 * The chains against posterior means by brute-force quadrature. A mean may be off by six standard
 * errors over 32 independent groups, a false-alarm rate of 1e-6 for each and 1e-3 in all.
 */
class MixedChainsContractTest {
  private static final int ROWS = 13;
  private static final int GROUPS = 32;
  private static final double[] BETA = {0.4, 0, -0.7};

  private final SplittableRandom random = new SplittableRandom(3);

  private double[] column() {
    return random.doubles(ROWS, -1.2, 1.2).toArray();
  }

  private static double[] ones() {
    double[] ones = new double[ROWS];
    Arrays.fill(ones, 1);
    return ones;
  }

  private static int[] levels(IntUnaryOperator ofRow) {
    return IntStream.range(0, ROWS).map(ofRow).toArray();
  }

  private Shape shape(int mostTrials, Block... blocks) {
    int[] trials = levels(row -> mostTrials == 1 ? 1 : row % (mostTrials + 1));
    int[] successes = levels(row -> random.nextInt(trials[row] + 1));
    double[][] columns = {ones(), column(), column()};
    return new Shape(columns, column(), successes, trials, List.of(blocks), 2 * GROUPS);
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void interceptsWithAnEmptyLevel(Backend backend) {
    Shape shape = shape(1, new Block(levels(row -> row % 2 * 2), 3, new double[][] {ones()}));
    check(backend, shape, new double[][] {{-1.3}}, Shifts.NONE);
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void correlatedSlopesWithBinomialRows(Backend backend) {
    Shape shape = shape(3, new Block(levels(row -> row / 7), 2, new double[][] {ones(), column()}));
    check(backend, shape, new double[][] {{0.8, 0.2, -0.6, 0.5}}, Shifts.NONE);
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void denseLoadingsBesideAFactorOfZero(Backend backend) {
    Block dense = new Block(new int[ROWS], 1, new double[][] {column(), column(), column()});
    Block idle = new Block(new int[ROWS], 1, new double[][] {ones()});
    double[][] factors = {{0.9, 0, 0, 0, 0.9, 0, 0, 0, 0.9}, {0}};
    check(backend, shape(1, dense, idle), factors, Shifts.NONE);
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void crossedTermsWithShifts(Backend backend) {
    double norm = Math.sqrt(2 * 0.36 + 2 * 0.81);
    double[] weight = {0.6 / norm, 0.6 / norm, -0.9 / norm, -0.9 / norm};
    Shifts shifts = new Shifts(new int[] {0, 4}, new int[] {0, 1, 2, 3}, weight);
    check(backend, crossed(), new double[][] {{0.9}, {0.6}}, shifts);
  }

  /** With 4000 trials a row, Gibbs steps alone would hardly move along the shift. */
  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void aShiftIsDrawnAfreshInEverySweep(Backend backend) {
    Block block = new Block(new int[1], 1, new double[][] {{1}});
    Shape shape =
        new Shape(
            new double[0][],
            new double[1],
            new int[] {2000},
            new int[] {4000},
            List.of(block, block),
            64);
    double half = Math.sqrt(0.5);
    Shifts shifts = new Shifts(new int[] {0, 2}, new int[] {0, 1}, new double[] {half, -half});
    double[][] states = new double[64][2];
    try (MixedChains chains = backend.mixedChains(shape)) {
      chains.setModel(new double[0], new double[][] {{1}, {1}}, shifts);
      chains.sweep(1, 4);
      chains.getStates(states);
    }
    double squares = Arrays.stream(states).mapToDouble(u -> Math.pow(u[0] - u[1], 2) / 2).sum();
    assertThat(squares).as("chi-squared on 64 degrees of freedom").isBetween(22.0, 135.0);
  }

  private Shape crossed() {
    return shape(
        2,
        new Block(levels(row -> row % 2), 2, new double[][] {ones()}),
        new Block(levels(row -> row / 6 % 2), 2, new double[][] {ones()}));
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void statesAreAWholeCheckpoint(Backend backend) {
    Shape shape = crossed();
    double[][] saved = new double[shape.chains()][4];
    double[][] straight = new double[shape.chains()][4];
    double[][] resumed = new double[shape.chains()][4];
    try (MixedChains first = backend.mixedChains(shape);
        MixedChains second = backend.mixedChains(shape)) {
      first.setModel(BETA, new double[][] {{0.9}, {0.6}}, Shifts.NONE);
      first.sweep(3, 1);
      first.getStates(saved);
      first.sweep(3, 2);
      first.getStates(straight);
      second.setModel(BETA, new double[][] {{0.9}, {0.6}}, Shifts.NONE);
      second.setStates(saved);
      second.sweep(3, 2);
      second.getStates(resumed);
    }
    assertThat(resumed).isDeepEqualTo(straight);
    assertThat(straight[0]).isNotEqualTo(saved[0]).isNotEqualTo(straight[1]);
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void noSweepsCountsThePresentStatesOfEachGroup(Backend backend) {
    Block slopes = new Block(levels(row -> row % 3), 3, new double[][] {ones(), column()});
    double[][] factors = {{40, 0.2, -0.6, 0.5}};
    for (Shape shape : List.of(shape(3, slopes), shape(3))) {
      double[][] states = new double[shape.chains()][];
      Arrays.setAll(states, chain -> random.doubles(shape.effects(), -3, 3).toArray());
      Sums[] groups = groups(shape);
      try (MixedChains chains = backend.mixedChains(shape)) {
        chains.setModel(BETA, Arrays.copyOf(factors, shape.blocks().size()), Shifts.NONE);
        chains.setStates(states);
        chains.accumulate(0, 1, groups);
        chains.accumulate(0, 1, groups);
      }
      for (int group = 0; group < GROUPS; group++) {
        double[] expected = flatten(statistics(shape, factors, states[2 * group], new double[1]));
        double[] second = flatten(statistics(shape, factors, states[2 * group + 1], new double[1]));
        Arrays.setAll(expected, at -> expected[at] + second[at]);
        assertThat(flatten(groups[group])).containsExactly(expected, within(2e-4));
      }
    }
  }

  @ParameterizedTest
  @MethodSource(TestBackends.ALL)
  void crossProductsAreInDoubles(Backend backend) {
    int rows = 1031;
    double[][] columns = new double[37][];
    double[][] vectors = new double[5][];
    Arrays.setAll(columns, j -> random.doubles(rows, 1e4, 1e4 + 1).toArray());
    Arrays.setAll(vectors, v -> random.doubles(rows, -1, 1).toArray());
    int[] chosen = IntStream.range(0, 37).filter(j -> j != 3 && j != 20).toArray();
    double[][] products = new double[5][chosen.length];
    Shape shape = new Shape(columns, new double[rows], new int[rows], new int[rows], List.of(), 1);
    try (MixedChains chains = backend.mixedChains(shape)) {
      chains.crossProducts(chosen, vectors, products);
      chains.crossProducts(chosen, vectors, products);
    }
    for (int v = 0; v < vectors.length; v++) {
      for (int j = 0; j < chosen.length; j++) {
        double expected = 0;
        for (int row = 0; row < rows; row++) {
          expected += vectors[v][row] * columns[chosen[j]][row];
        }
        assertThat(products[v][j]).isCloseTo(expected, within(1e-6));
      }
    }
  }

  private static Sums[] groups(Shape shape) {
    return IntStream.range(0, GROUPS).mapToObj(group -> Sums.of(shape)).toArray(Sums[]::new);
  }

  private static void check(Backend backend, Shape shape, double[][] factors, Shifts shifts) {
    int sweeps = 300;
    Sums[] groups = groups(shape);
    try (MixedChains chains = backend.mixedChains(shape)) {
      chains.setModel(BETA, factors, shifts);
      chains.sweep(30, 1);
      chains.accumulate(sweeps, 2, groups);
    }
    double[] exact = posteriorMeans(shape, factors);
    double[][] sampled = Arrays.stream(groups).map(sums -> flatten(sums)).toArray(double[][]::new);
    for (int at = 0; at < exact.length; at++) {
      double sum = 0;
      double squares = 0;
      for (double[] group : sampled) {
        double error = group[at] / (2 * sweeps) - exact[at];
        sum += error;
        squares += error * error;
      }
      double standardError = Math.sqrt((squares - sum * sum / GROUPS) / (GROUPS - 1) / GROUPS);
      assertThat(standardError).isLessThan(0.05);
      assertThat(sum / GROUPS)
          .as("statistic %d", at)
          .isCloseTo(0, within(6 * standardError + 1e-4));
    }
  }

  /** The trapezoid rule on a full grid. */
  private static double[] posteriorMeans(Shape shape, double[][] factors) {
    int nodes = 19;
    double[] means = flatten(Sums.of(shape));
    double[] state = new double[shape.effects()];
    double[] logDensity = new double[1];
    double total = 0;
    for (int point = 0; point < Math.pow(nodes, state.length); point++) {
      double squares = 0;
      for (int at = 0, rest = point; at < state.length; at++, rest /= nodes) {
        state[at] = 0.55 * (rest % nodes - 9);
        squares += state[at] * state[at];
      }
      if (squares < 30) {
        double[] values = flatten(statistics(shape, factors, state, logDensity));
        double weight = Math.exp(logDensity[0] - squares / 2);
        total += weight;
        for (int at = 0; at < means.length; at++) {
          means[at] += weight * values[at];
        }
      }
    }
    for (int at = 0; at < means.length; at++) {
      means[at] /= total;
    }
    return means;
  }

  private static Sums statistics(Shape shape, double[][] factors, double[] u, double[] logDensity) {
    Sums sums = Sums.of(shape);
    logDensity[0] = 0;
    for (int row = 0; row < ROWS; row++) {
      double eta = predictor(shape, factors, u, row);
      double p = 1 / (1 + Math.exp(-eta));
      sums.residuals()[row] = shape.successes()[row] - shape.trials()[row] * p;
      sums.variances()[row] = shape.trials()[row] * p * (1 - p);
      logDensity[0] += shape.successes()[row] * eta + shape.trials()[row] * Math.log(1 - p);
    }
    System.arraycopy(u, 0, sums.effects(), 0, u.length);
    int effect = 0;
    int product = 0;
    for (Block block : shape.blocks()) {
      int k = block.width();
      for (int level = 0; level < block.levels(); level++, effect += k) {
        for (int ab = 0; ab < k * k; ab++, product++) {
          sums.squares()[product] = u[effect + ab / k] * u[effect + ab % k];
          for (int row = 0; row < ROWS; row++) {
            double loading = block.level()[row] == level ? block.loadings()[ab / k][row] : 0;
            sums.scores()[product] += loading * sums.residuals()[row] * u[effect + ab % k];
          }
        }
      }
    }
    return sums;
  }

  private static double predictor(Shape shape, double[][] factors, double[] u, int row) {
    double eta = shape.offset()[row];
    for (int j = 0; j < BETA.length; j++) {
      eta += BETA[j] * shape.columns()[j][row];
    }
    int first = 0;
    for (int t = 0; t < shape.blocks().size(); t++) {
      Block block = shape.blocks().get(t);
      int k = block.width();
      for (int ab = 0; ab < k * k; ab++) {
        eta +=
            block.loadings()[ab / k][row]
                * factors[t][ab]
                * u[first + block.level()[row] * k + ab % k];
      }
      first += block.effects();
    }
    return eta;
  }

  private static double[] flatten(Sums sums) {
    double[] all = new double[0];
    for (double[] part :
        List.of(
            sums.residuals(), sums.variances(), sums.effects(), sums.squares(), sums.scores())) {
      all = Arrays.copyOf(all, all.length + part.length);
      System.arraycopy(part, 0, all, all.length - part.length, part.length);
    }
    return all;
  }
}
