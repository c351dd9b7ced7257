package org.mcprox.mixed.internal.sampled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.solver.internal.Vectors;

/** A model's likelihood by a fixed grid over each independent cluster of up to four effects. */
final class BruteForce {
  private static final double[] STEPS = {0, 0.1, 0.3, 0.5, 0.65};
  private static final double DIFFERENCE = 0.01;

  private final MixedData data;

  /** Each cluster's rows, and its effects as {term, place}. */
  private final List<int[]> rows = new ArrayList<>();

  private final List<List<int[]>> effects = new ArrayList<>();

  /** The posterior moments of b at the last theta, as [term][place]. */
  final double[][] means;

  final double[][] squares;

  /** Rows come in runs of {@code clusterSize}, and no effect touches two runs. */
  BruteForce(MixedData data, int clusterSize) {
    this.data = data;
    means = data.terms().stream().map(term -> new double[term.effects()]).toArray(double[][]::new);
    squares = Arrays.stream(means).map(double[]::clone).toArray(double[][]::new);
    for (int first = 0; first < data.rows(); first += clusterSize) {
      int[] own = IntStream.range(first, first + clusterSize).toArray();
      List<int[]> touching = new ArrayList<>();
      for (int term = 0; term < means.length; term++) {
        for (int place = 0; place < means[term].length; place++) {
          double[] loading = loading(term, place);
          if (Arrays.stream(own).anyMatch(row -> loading[row] != 0)) {
            touching.add(new int[] {term, place});
          }
        }
      }
      rows.add(own);
      effects.add(touching);
    }
  }

  double logLikelihood(double[] theta) {
    double sum = 0;
    for (int cluster = 0; cluster < rows.size(); cluster++) {
      sum += cluster(rows.get(cluster), effects.get(cluster), theta);
    }
    return sum;
  }

  /** Of the negative log-likelihood. */
  double[] gradient(double[] theta) {
    double[] gradient = new double[theta.length];
    Arrays.setAll(
        gradient,
        j -> (moved(theta, j, -0.1, j, 0) - moved(theta, j, 0.1, j, 0)) / (0.2 * DIFFERENCE));
    return gradient;
  }

  double[][] information(double[] theta) {
    double[][] matrix = new double[theta.length][theta.length];
    double centre = logLikelihood(theta);
    for (int i = 0; i < theta.length; i++) {
      for (int j = i; j >= 0; j--) {
        double other = i == j ? 0 : 1;
        double along =
            (2 * centre - moved(theta, i, 1, j, other) - moved(theta, i, -1, j, -other))
                / (DIFFERENCE * DIFFERENCE);
        matrix[i][j] = i == j ? along : (along - matrix[i][i] - matrix[j][j]) / 2;
        matrix[j][i] = matrix[i][j];
      }
    }
    return matrix;
  }

  private double moved(double[] theta, int i, double first, int j, double second) {
    double[] point = theta.clone();
    point[i] += first * DIFFERENCE;
    point[j] += second * DIFFERENCE;
    return logLikelihood(point);
  }

  private double[] loading(int term, int place) {
    double[] unit = new double[means[term].length];
    double[] loading = new double[data.rows()];
    unit[place] = 1;
    data.terms().get(term).addTo(loading, unit);
    return loading;
  }

  private double cluster(int[] own, List<int[]> touching, double[] theta) {
    int size = touching.size();
    double[][] loadings = new double[size][];
    double[][] factor = new double[size][size];
    for (int a = 0; a < size; a++) {
      int[] effect = touching.get(a);
      int width = data.terms().get(effect[0]).width();
      loadings[a] = loading(effect[0], effect[1]);
      for (int b = 0; b < size; b++) {
        int[] other = touching.get(b);
        if (other[0] == effect[0] && other[1] / width == effect[1] / width) {
          factor[a][b] =
              data.factor(effect[0], theta)[effect[1] % width * width + other[1] % width];
        }
      }
    }
    double[] fixed = data.fixedPredictor(theta);
    int half = (int) (6.5 / STEPS[size]);
    int side = 2 * half + 1;
    double[] u = new double[size];
    double[] b = new double[size];
    double[][] moments = new double[2][size];
    double total = 0;
    for (int point = (int) Math.pow(side, size) - 1; point >= 0; point--) {
      for (int a = 0, rest = point; a < size; a++, rest /= side) {
        u[a] = STEPS[size] * (rest % side - half);
      }
      if (Vectors.dot(u, u) > 42) {
        continue;
      }
      Arrays.setAll(b, a -> Vectors.dot(factor[a], u));
      double weight = Math.exp(-Vectors.dot(u, u) / 2);
      for (int row : own) {
        double eta = fixed[row];
        for (int a = 0; a < size; a++) {
          eta += loadings[a][row] * b[a];
        }
        weight *= binomial(data.trials()[row], data.successes()[row], 1 / (1 + Math.exp(-eta)));
      }
      total += weight;
      for (int a = 0; a < size; a++) {
        moments[0][a] += weight * b[a];
        moments[1][a] += weight * b[a] * b[a];
      }
    }
    for (int a = 0; a < size; a++) {
      means[touching.get(a)[0]][touching.get(a)[1]] = moments[0][a] / total;
      squares[touching.get(a)[0]][touching.get(a)[1]] = moments[1][a] / total;
    }
    return Math.log(total) + size * Math.log(STEPS[size] / Math.sqrt(2 * Math.PI));
  }

  private static double binomial(int trials, int successes, double p) {
    double probability = 1;
    for (int trial = 0; trial < trials; trial++) {
      probability *= trial < successes ? p * (trials - trial) / (trial + 1) : 1 - p;
    }
    return probability;
  }
}
