package org.mcprox.mixed;

import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.mcprox.internal.Streams;
import org.mcprox.io.Table;

/**
 * Simulated data: y ~ -0.5 + x + 0.8 (arm is b) + 0.4 (arm is c) + sigma u, with a column of noise.
 */
final class Clusters {
  final int[] y;
  final int[] group;
  final double[] x;
  final double[] noise;
  final String[] arm;

  Clusters(long seed, int groups, int size, double sigma) {
    Random random = new Random(Streams.child(seed, 0));
    int rows = groups * size;
    y = new int[rows];
    group = new int[rows];
    x = new double[rows];
    noise = new double[rows];
    arm = new String[rows];
    double effect = 0;
    for (int row = 0; row < rows; row++) {
      effect = row % size == 0 ? sigma * random.nextGaussian() : effect;
      int level = random.nextInt(3);
      group[row] = row / size;
      x[row] = random.nextGaussian();
      noise[row] = random.nextGaussian();
      arm[row] = "abc".substring(level, level + 1);
      double eta = -0.5 + x[row] + (level == 1 ? 0.8 : 0.2 * level) + effect;
      y[row] = random.nextDouble() * (1 + StrictMath.exp(-eta)) < 1 ? 1 : 0;
    }
  }

  /** Sixty groups of eight. */
  static Clusters usual() {
    return new Clusters(1, 60, 8, 1.2);
  }

  Table.Builder builder() {
    return Table.builder()
        .add("y", y)
        .add("g", group)
        .add("x", x)
        .add("arm", arm)
        .add("noise", noise);
  }

  Table table() {
    return builder().build();
  }

  /** The table with one more column, {@code z}. */
  Table with(IntToDoubleFunction z) {
    return builder().add("z", IntStream.range(0, y.length).mapToDouble(z).toArray()).build();
  }

  static double[] estimates(MixedFit fit) {
    return fit.coefficients().stream().mapToDouble(Coefficient::estimate).toArray();
  }

  static double[] errors(MixedFit fit) {
    return fit.coefficients().stream().mapToDouble(Coefficient::standardError).toArray();
  }

  static double logLikelihood(MixedFit fit) {
    return fit.summary().logLikelihood().orElseThrow().value();
  }
}
