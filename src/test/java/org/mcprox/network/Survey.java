package org.mcprox.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A small planted survey, and the ordinal objective by its definition. A missing cell is -1. */
final class Survey {
  /** The last but one column is nominal. */
  static final int[] STATES = {4, 3, 2, 3, 5};

  static final int NOMINAL = 3;
  static final int[][] CONFIGURATIONS = configurations();

  private Survey() {}

  /** A chain v0 - v1 - v2 - v3 with a negative edge, and a lone column. */
  static int[][] draw(int count, double missing, long seed) {
    Random random = new Random(seed);
    double[] masses =
        Arrays.stream(CONFIGURATIONS)
            .mapToDouble(
                x ->
                    Math.exp(
                        0.5 * x[0] * x[1]
                            - 0.9 * x[1] * x[2]
                            + (x[3] == 1 ? 1.3 * x[2] : 0)
                            - 0.6 * x[0]
                            - 0.3 * x[4]))
            .toArray();
    Arrays.parallelPrefix(masses, Double::sum);
    int[][] rows = new int[count][];
    for (int row = 0; row < count; row++) {
      rows[row] =
          CONFIGURATIONS[
              -1 - Arrays.binarySearch(masses, random.nextDouble() * masses[masses.length - 1])]
              .clone();
      for (int site = 1; site < STATES.length; site++) {
        rows[row][site] = random.nextDouble() < missing ? -1 : rows[row][site];
      }
    }
    return rows;
  }

  static Network network(int[][] rows) {
    return Network.ordinal(BruteForce.table(rows)).nominal("v" + NOMINAL);
  }

  /** Each configuration's chance, from the model's fields and tables. */
  static double[] joint(NetworkModel model, BiFunction<Integer, Integer, String> label) {
    double[] masses = new double[CONFIGURATIONS.length];
    for (int k = 0; k < STATES.length; k++) {
      int[] own = places(model, k, label);
      double[] fields = model.fields("v" + k);
      for (int c = 0; c < masses.length; c++) {
        masses[c] += fields[own[CONFIGURATIONS[c][k]]];
      }
      for (int j = 0; j < k; j++) {
        int[] other = places(model, j, label);
        double[][] table = model.table("v" + j, "v" + k);
        for (int c = 0; c < masses.length; c++) {
          masses[c] += table[other[CONFIGURATIONS[c][j]]][own[CONFIGURATIONS[c][k]]];
        }
      }
    }
    double total = Arrays.stream(masses).map(Math::exp).sum();
    return Arrays.stream(masses).map(energy -> Math.exp(energy) / total).toArray();
  }

  static double[] joint(NetworkModel model) {
    return joint(model, (site, state) -> state.toString());
  }

  static boolean fits(int[] row, int[] configuration) {
    return IntStream.range(0, row.length)
        .allMatch(site -> row[site] < 0 || row[site] == configuration[site]);
  }

  /**
   * The mean of a function over the rows, with missing cells drawn from the model, less its mean
   * under the model.
   */
  static double excess(int[][] rows, double[] joint, ToDoubleFunction<int[]> function) {
    double[] values = Arrays.stream(CONFIGURATIONS).mapToDouble(function).toArray();
    double excess = 0;
    for (int[] row : rows) {
      double mass = 0;
      double sum = 0;
      for (int c = 0; c < joint.length; c++) {
        if (fits(row, CONFIGURATIONS[c])) {
          mass += joint[c];
          sum += joint[c] * values[c];
        }
      }
      excess += sum / mass / rows.length;
    }
    return excess - IntStream.range(0, joint.length).mapToDouble(c -> joint[c] * values[c]).sum();
  }

  /**
   * Functions of a column's state with mean 0 that are orthonormal under its observed shares: its
   * score, or a whole basis.
   */
  static List<double[]> basis(int[][] rows, int site) {
    int states = STATES[site];
    double[] shares = new double[states];
    int[] seen =
        Arrays.stream(rows).mapToInt(row -> row[site]).filter(state -> state >= 0).toArray();
    Arrays.stream(seen).forEach(state -> shares[state] += 1.0 / seen.length);
    List<double[]> basis = new ArrayList<>();
    for (int degree = 0; degree < (site == NOMINAL ? states : 2); degree++) {
      int power = degree;
      double[] next =
          IntStream.range(0, states).mapToDouble(state -> Math.pow(state, power)).toArray();
      for (double[] earlier : basis) {
        double along = dot(shares, next, earlier);
        Arrays.setAll(next, state -> next[state] - along * earlier[state]);
      }
      double length = Math.sqrt(dot(shares, next, next));
      basis.add(Arrays.stream(next).map(value -> value / length).toArray());
    }
    return basis.subList(1, basis.size());
  }

  private static double dot(double[] shares, double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(at -> shares[at] * a[at] * b[at]).sum();
  }

  private static int[] places(
      NetworkModel model, int site, BiFunction<Integer, Integer, String> label) {
    return IntStream.range(0, STATES[site])
        .map(state -> model.states("v" + site).indexOf(label.apply(site, state)))
        .toArray();
  }

  private static int[][] configurations() {
    int[][] all = new int[Arrays.stream(STATES).reduce(1, (a, b) -> a * b)][STATES.length];
    for (int c = 0; c < all.length; c++) {
      for (int site = 0, rest = c; site < STATES.length; rest /= STATES[site++]) {
        all[c][site] = rest % STATES[site];
      }
    }
    return all;
  }
}
