package org.mcprox.network;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.mcprox.io.Table;

/**
 * A tiny network's objective by the definition: every configuration's features in a matrix. It
 * shares no code with the product. A missing cell is -1.
 */
final class BruteForce {
  final int sites;
  final int states;
  final int pairs;

  private final double[][] shapes;
  private final int[][] configurations;
  private final double[][] features;

  /** For each distinct row: the configurations that fit it, and its share of the weight. */
  private final Map<List<Integer>, Double> shares = new LinkedHashMap<>();

  private double total;

  /** Each node has a field for each of the shapes. */
  BruteForce(int sites, double[][] interaction, double[][] shapes) {
    this.sites = sites;
    this.shapes = shapes;
    states = interaction.length;
    pairs = sites * (sites - 1) / 2;
    configurations = new int[(int) Math.pow(states, sites)][sites];
    features = new double[configurations.length][pairs + sites * shapes.length];
    for (int c = 0; c < configurations.length; c++) {
      int[] x = configurations[c];
      for (int k = 0, at = 0; k < sites; k++) {
        x[k] = c / (int) Math.pow(states, k) % states;
        for (int j = 0; j < k; j++) {
          features[c][at++] = interaction[x[j]][x[k]];
        }
        for (int f = 0; f < shapes.length; f++) {
          features[c][pairs + k * shapes.length + f] = shapes[f][x[k]];
        }
      }
    }
  }

  static double[][] identity(int states) {
    double[][] matrix = new double[states][states];
    IntStream.range(0, states).forEach(state -> matrix[state][state] = 1);
    return matrix;
  }

  static BruteForce ising(int sites) {
    return new BruteForce(sites, new double[][] {{0, 0}, {0, 1}}, new double[][] {{0, 1}});
  }

  static Table table(int[][] rows) {
    double[][] cells =
        Arrays.stream(rows)
            .map(
                row ->
                    Arrays.stream(row).mapToDouble(cell -> cell < 0 ? Double.NaN : cell).toArray())
            .toArray(double[][]::new);
    return Table.of(
        IntStream.range(0, rows[0].length).mapToObj(site -> "v" + site).toList(), cells);
  }

  /** About half the edges are zero. */
  double[] randomTheta(Random random, double size) {
    return IntStream.range(0, features[0].length)
        .mapToDouble(j -> j < pairs && random.nextBoolean() ? 0 : size * random.nextGaussian())
        .toArray();
  }

  /** Exact draws, with each cell but the first of a row missing at this rate. */
  int[][] draw(double[] theta, int count, double missing, Random random) {
    double[] probabilities = probabilities(theta);
    int[][] rows = new int[count][];
    for (int row = 0; row < count; row++) {
      int c = 0;
      for (double left = random.nextDouble() - probabilities[0];
          left > 0;
          left -= probabilities[c]) {
        c++;
      }
      rows[row] = configurations[c].clone();
      for (int site = 1; site < sites; site++) {
        rows[row][site] = random.nextDouble() < missing ? -1 : rows[row][site];
      }
    }
    return rows;
  }

  void observe(int[][] rows, IntToDoubleFunction weights) {
    shares.clear();
    total = IntStream.range(0, rows.length).mapToDouble(weights).sum();
    for (int row = 0; row < rows.length; row++) {
      shares.merge(fitting(rows[row]), weights.applyAsDouble(row) / total, Double::sum);
    }
  }

  List<Integer> fitting(int[] row) {
    return IntStream.range(0, configurations.length)
        .filter(
            c ->
                IntStream.range(0, sites)
                    .allMatch(site -> row[site] < 0 || row[site] == configurations[c][site]))
        .boxed()
        .toList();
  }

  double[] probabilities(double[] theta) {
    double[] weights = new double[features.length];
    double sum = 0;
    for (int c = 0; c < weights.length; c++) {
      for (int j = 0; j < theta.length; j++) {
        weights[c] += theta[j] * features[c][j];
      }
      weights[c] = Math.exp(weights[c]);
      sum += weights[c];
    }
    for (int c = 0; c < weights.length; c++) {
      weights[c] /= sum;
    }
    return weights;
  }

  double logLikelihood(double[] theta) {
    double[] probabilities = probabilities(theta);
    return total
        * shares.entrySet().stream()
            .mapToDouble(row -> row.getValue() * Math.log(mass(row.getKey(), probabilities)))
            .sum();
  }

  /** On the summed scale; the first so many coordinates are penalized. */
  double objective(double[] theta, double lambda, int penalized) {
    return total * lambda * Arrays.stream(theta, 0, penalized).map(Math::abs).sum()
        - logLikelihood(theta);
  }

  /** Of the mean negative log-likelihood. */
  double[] gradient(double[] theta) {
    double[] probabilities = probabilities(theta);
    double[] excess = probabilities.clone();
    shares.forEach(
        (fits, share) -> {
          double scale = share / mass(fits, probabilities);
          fits.forEach(c -> excess[c] -= scale * probabilities[c]);
        });
    double[] gradient = new double[theta.length];
    for (int c = 0; c < excess.length; c++) {
      for (int j = 0; j < theta.length; j++) {
        gradient[j] += excess[c] * features[c][j];
      }
    }
    return gradient;
  }

  /** By proximal steps with heavy momentum. */
  double[] minimum(double lambda, int penalized) {
    double step = 0.04;
    double[] x = new double[features[0].length];
    double[] ahead = x.clone();
    for (int iteration = 0; iteration < 2500; iteration++) {
      double[] gradient = gradient(ahead);
      for (int j = 0; j < x.length; j++) {
        double moved = ahead[j] - step * gradient[j];
        double next =
            j < penalized
                ? Math.signum(moved) * Math.max(0, Math.abs(moved) - step * lambda)
                : moved;
        ahead[j] = next + 0.97 * (next - x[j]);
        x[j] = next;
      }
    }
    return x;
  }

  /** A fitted model in this class's coordinates. */
  double[] thetaOf(NetworkModel model) {
    double[] theta = new double[features[0].length];
    for (int k = 0, at = 0; k < sites; k++) {
      for (int j = 0; j < k; j++) {
        theta[at++] = model.weight("v" + j, "v" + k);
      }
      for (int f = 0; f < shapes.length; f++) {
        int state = shapes.length == 1 ? 1 : f;
        theta[pairs + k * shapes.length + f] = model.fields("v" + k)[state] / shapes[f][state];
      }
    }
    return theta;
  }

  static double mass(List<Integer> configurations, double[] probabilities) {
    double sum = 0;
    for (int c : configurations) {
      sum += probabilities[c];
    }
    return sum;
  }

  /** The largest log-likelihood with these edges alone, for complete rows, by Newton's method. */
  double refit(IntPredicate hasEdge) {
    int[] free =
        IntStream.range(0, features[0].length).filter(j -> j >= pairs || hasEdge.test(j)).toArray();
    double[] theta = new double[features[0].length];
    for (int iteration = 0; iteration < 25; iteration++) {
      double[] probabilities = probabilities(theta);
      double[] means = new double[free.length];
      DMatrixRMaj hessian = new DMatrixRMaj(free.length, free.length);
      for (int c = 0; c < features.length; c++) {
        for (int i = 0; i < free.length; i++) {
          double mass = probabilities[c] * features[c][free[i]];
          means[i] += mass;
          for (int j = 0; mass != 0 && j < free.length; j++) {
            hessian.add(i, j, mass * features[c][free[j]]);
          }
        }
      }
      DMatrixRMaj mean = new DMatrixRMaj(means);
      CommonOps_DDRM.multAddTransB(-1, mean, mean, hessian);
      double[] gradient = gradient(theta);
      DMatrixRMaj step =
          new DMatrixRMaj(Arrays.stream(free).mapToDouble(j -> gradient[j]).toArray());
      CommonOps_DDRM.solve(hessian, step.copy(), step);
      double size = CommonOps_DDRM.elementMaxAbs(step);
      for (int i = 0; i < free.length; i++) {
        theta[free[i]] -= step.get(i) / Math.max(1, size / 2);
      }
      if (size < 1e-4) {
        break;
      }
    }
    return logLikelihood(theta);
  }
}
