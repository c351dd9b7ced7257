package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mcprox.backend.internal.Backend;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.RandomTerm.General;
import org.mcprox.mixed.internal.RandomTerm.Grouped;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.SolverSettings;

/**
 * Data simulated at theta, in independent clusters of rows, with an intercept and one covariate.
 */
record TestModel(String name, MixedData data, double[] theta, int clusterSize) {
  static Stream<TestModel> all() {
    return Stream.of(
        intercepts(60, 2.5),
        slopes(true, -0.4, 0.6, 1.1, -0.5, 0.6),
        slopes(false, -0.4, 0.6, 1.1, 0.6),
        nested(12),
        crossed(),
        dense(),
        sparse());
  }

  static TestModel intercepts(int groups, double sigma) {
    List<RandomTerm> terms = List.of(grouped(5 * groups, row -> row / 5));
    return simulate("intercepts", 5 * groups, 5, 1, terms, -1.2, 0.8, sigma);
  }

  static TestModel slopes(boolean correlated, double... theta) {
    Grouped plain = grouped(240, row -> row / 8);
    double[][] loadings = {
      plain.loadings()[0], new SplittableRandom(1).doubles(240, -1, 2).toArray()
    };
    List<RandomTerm> terms = List.of(new Grouped(plain.level(), 30, loadings, correlated));
    return simulate(correlated ? "correlated slopes" : "slopes", 240, 8, 3, terms, theta);
  }

  static TestModel nested(int schools) {
    int rows = 8 * schools;
    List<RandomTerm> terms = List.of(grouped(rows, row -> row / 8), grouped(rows, row -> row / 4));
    return simulate("nested", rows, 8, 2, terms, 0.3, -0.7, 1.1, 0.9);
  }

  static TestModel crossed() {
    List<RandomTerm> terms =
        List.of(grouped(24, row -> row / 4), grouped(24, row -> row / 8 * 2 + row % 2));
    return simulate("crossed", 24, 8, 2, terms, 0.3, -0.7, 0.8, 0.7);
  }

  static TestModel dense() {
    SplittableRandom random = new SplittableRandom(2);
    double[][] z = new double[4][];
    Arrays.setAll(z, j -> random.doubles(20, -0.5, 1).toArray());
    return simulate("dense Z", 20, 20, 1, List.of(General.dense(z)), 0.2, 0.5, 0.8);
  }

  static TestModel sparse() {
    double[][] z = new double[30][90];
    for (int j = 0; j < z.length; j++) {
      for (int at = 0; at < 5; at++) {
        z[j][j / 3 * 9 + j % 3 * 2 + at] = 1.2 - 0.2 * at;
      }
    }
    return simulate("sparse Z", 90, 9, 1, List.of(General.dense(z)), 0.2, 0.5, 1.2);
  }

  static Grouped grouped(int rows, IntUnaryOperator levelOfRow) {
    int[] level = IntStream.range(0, rows).map(levelOfRow).toArray();
    return Grouped.intercepts(level, Arrays.stream(level).max().orElseThrow() + 1);
  }

  static TestModel simulate(
      String name,
      int rows,
      int clusterSize,
      int mostTrials,
      List<RandomTerm> terms,
      double... theta) {
    Random random = new Random(rows);
    double[][] columns = {new double[rows], random.doubles(rows, -2, 2).toArray()};
    Arrays.fill(columns[0], 1);
    int[] trials = random.ints(rows, 1, mostTrials + 1).toArray();
    double[] offset = random.doubles(rows, -0.3, 0.3).toArray();
    MixedData data = new MixedData(columns, new int[rows], trials, offset, terms);
    double[] predictor = data.fixedPredictor(theta);
    for (int term = 0; term < terms.size(); term++) {
      int width = terms.get(term).width();
      double[] effects = new double[terms.get(term).effects()];
      for (int at = 0; at < effects.length; at++) {
        double u = random.nextGaussian();
        for (int a = 0; a < width; a++) {
          effects[at - at % width + a] += data.factor(term, theta)[a * width + at % width] * u;
        }
      }
      terms.get(term).addTo(predictor, effects);
    }
    for (int row = 0; row < rows; row++) {
      for (int trial = 0; trial < trials[row]; trial++) {
        data.successes()[row] += random.nextDouble() * (1 + Math.exp(-predictor[row])) < 1 ? 1 : 0;
      }
    }
    return new TestModel(name, data, theta, clusterSize);
  }

  BruteForce exact() {
    return new BruteForce(data, clusterSize);
  }

  SampledLikelihood sampled(Backend backend, Monitor monitor) {
    return new SampledLikelihood(data, backend, monitor, j -> "theta " + j);
  }

  SampledLikelihood sampled(Backend backend) {
    return sampled(backend, monitor());
  }

  static Monitor monitor() {
    return new Monitor(SolverSettings.automatic(0.03, 1));
  }

  @Override
  public String toString() {
    return name;
  }
}
