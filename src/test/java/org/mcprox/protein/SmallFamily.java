package org.mcprox.protein;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A family small enough to enumerate, with its objective and minimum worked out in doubles by code
 * that shares nothing with the product: plain parameters, brute force, and FISTA with restarts.
 */
final class SmallFamily {
  static final Alphabet ALPHABET = new Alphabet("-AB");
  static final int SITES = 5;
  static final int STATES = 3;
  static final int BLOCK = STATES * STATES;
  static final int PAIRS = SITES * (SITES - 1) / 2;
  static final int DIMENSION = PAIRS * BLOCK + SITES * STATES;

  /** Every possible sequence, and the parameters that it switches on. */
  final List<String> all = new ArrayList<>();

  private final List<int[]> features = new ArrayList<>();

  /** The weight of each possible sequence in the data. */
  final double[] weights;

  SmallFamily(int size, double strength) {
    for (int code = 0; code < 243; code++) {
      String digits = Integer.toString(243 + code, STATES).substring(1);
      all.add(digits.replace('0', '-').replace('1', 'A').replace('2', 'B'));
      IntStream.Builder on = IntStream.builder();
      int pair = 0;
      for (int i = 0; i < SITES; i++) {
        on.add(PAIRS * BLOCK + i * STATES + digits.charAt(i) - '0');
        for (int j = i + 1; j < SITES; j++) {
          on.add(pair++ * BLOCK + (digits.charAt(i) - '0') * STATES + digits.charAt(j) - '0');
        }
      }
      features.add(on.build().toArray());
    }
    Random random = new Random(5);
    double[] truth = new double[DIMENSION];
    Arrays.setAll(
        truth,
        at -> at / BLOCK % 3 == 0 || at >= PAIRS * BLOCK ? strength * random.nextGaussian() : 0);
    double[] chances = probabilities(truth);
    weights = new double[all.size()];
    for (int draw = 0; draw < size; draw++) {
      int code = 0;
      for (double u = random.nextDouble() - chances[0]; u > 0; u -= chances[code]) {
        code++;
      }
      weights[code] += 0.5 + random.nextDouble();
    }
  }

  Protein estimator() {
    return Protein.of(Alignment.of(ALPHABET, all)).weights(weights).threads(1);
  }

  double effective() {
    return Arrays.stream(weights).sum();
  }

  static double[] parameters(ProteinModel model) {
    DoubleStream.Builder theta = DoubleStream.builder();
    for (int i = 0; i < SITES; i++) {
      for (int j = i + 1; j < SITES; j++) {
        for (int cell = 0; cell < BLOCK; cell++) {
          theta.add(model.coupling(i, cell / STATES, j, cell % STATES));
        }
      }
    }
    for (int at = 0; at < SITES * STATES; at++) {
      theta.add(model.field(at / STATES, at % STATES));
    }
    return theta.build().toArray();
  }

  static double norm(double[] theta, int pair) {
    return Math.sqrt(Arrays.stream(theta, pair * BLOCK, (pair + 1) * BLOCK).map(x -> x * x).sum());
  }

  double[] probabilities(double[] theta) {
    double[] chances = new double[all.size()];
    double total = 0;
    for (int code = 0; code < chances.length; code++) {
      for (int at : features.get(code)) {
        chances[code] += theta[at];
      }
      chances[code] = Math.exp(chances[code]);
      total += chances[code];
    }
    double sum = total;
    return Arrays.stream(chances).map(chance -> chance / sum).toArray();
  }

  double objective(double[] theta, double lambda, double ridge) {
    double[] chances = probabilities(theta);
    double value = 0;
    for (int code = 0; code < chances.length; code++) {
      value -= weights[code] / effective() * Math.log(chances[code]);
    }
    for (int pair = 0; pair < PAIRS; pair++) {
      value += lambda * norm(theta, pair) + ridge / 2 * Math.pow(norm(theta, pair), 2);
    }
    return value;
  }

  /** One step of the paper's Algorithm 1. */
  double[] step(double[] theta, double size, double lambda, double ridge) {
    double[] chances = probabilities(theta);
    double[] next = theta.clone();
    double effective = effective();
    for (int code = 0; code < chances.length; code++) {
      for (int at : features.get(code)) {
        next[at] -= size * (chances[code] - weights[code] / effective);
      }
    }
    for (int pair = 0; pair < PAIRS; pair++) {
      double norm = norm(next, pair);
      double factor = norm <= size * lambda ? 0 : (1 - size * lambda / norm) / (1 + size * ridge);
      for (int at = pair * BLOCK; at < (pair + 1) * BLOCK; at++) {
        next[at] *= factor;
      }
    }
    return next;
  }

  double[] minimum(double lambda, double ridge) {
    double[] theta = new double[DIMENSION];
    double[] ahead = theta.clone();
    for (int n = 0; n < 4000; n++) {
      double[] next = step(ahead, 0.2, lambda, ridge);
      double momentum = n % 400 / (n % 400 + 3.0);
      for (int at = 0; at < DIMENSION; at++) {
        ahead[at] = next[at] + momentum * (next[at] - theta[at]);
      }
      theta = next;
    }
    return theta;
  }
}
