package org.mcprox.solver.internal.blocks;

import java.util.Arrays;

/**
 * The free coordinates and an evenly spaced sample of the blocks. With millions of parameters, that
 * tells how the whole moves, and its history takes no memory to speak of.
 */
final class BlockProbe {
  private static final int MOST_FLOATS = 1 << 16;

  /** Of a coordinate's variance, the share taken to be left when the others are known. */
  private static final double OWN_SHARE = 0.25;

  /**
   * An average's root mean square error, in standard errors, over the parameters that are not zero.
   *
   * @param noise the part that more samples remove
   * @param drift the part that more steps remove
   * @param blur the part that shorter steps remove
   */
  record Uncertainty(double noise, double drift, double blur, double parameters) {
    double total() {
      return Math.sqrt(noise * noise + drift * drift + blur * blur);
    }
  }

  private final BlockOracle oracle;
  private final BlockOracle.Layout layout;
  private final int[] blocks;

  BlockProbe(BlockOracle oracle) {
    this.oracle = oracle;
    layout = oracle.layout();
    blocks = new int[Math.min(layout.blocks(), MOST_FLOATS / layout.blockSize())];
    Arrays.setAll(blocks, k -> (int) ((k + 0.5) * layout.blocks() / blocks.length));
  }

  /** Where the free coordinates start in a sample. */
  int penalized() {
    return blocks.length * layout.blockSize();
  }

  /** How many blocks each sampled one stands for. */
  double weight() {
    return (double) layout.blocks() / blocks.length;
  }

  float[] sample(float[] point) {
    return sample(point, new float[penalized() + layout.free()]);
  }

  float[] sample(float[] point, float[] sample) {
    int size = layout.blockSize();
    for (int k = 0; k < blocks.length; k++) {
      System.arraycopy(point, blocks[k] * size, sample, k * size, size);
    }
    System.arraycopy(point, layout.penalized(), sample, penalized(), layout.free());
    return sample;
  }

  /**
   * Judges the average by how far it is from the average at half as many iterations. The earlier
   * one has at least twice the variance, so a third of the squared change bounds the noise. And a
   * coordinate that relaxes at rate a, and moved by d in time t, has about d / (a t) still to go.
   *
   * @param time the sum of the step scales between the two
   */
  Uncertainty error(BlockIterate iterate, float[] earlier, double time, double ridge) {
    float[] now = sample(iterate.average);
    float[] steps = new float[layout.blockSize()];
    float[] variances = new float[layout.blockSize()];
    double[] sums = new double[4];
    for (int k = 0; k < now.length; k++) {
      now[k] -= earlier[k];
    }
    for (int k = 0; k < blocks.length; k++) {
      oracle.steps(blocks[k], steps);
      oracle.variances(blocks[k], variances);
      double parameters = sums[2];
      add(
          now,
          k * steps.length,
          steps,
          variances,
          ridge,
          iterate.penaltyCurvature(blocks[k]),
          sums);
      if (iterate.isZero(blocks[k], variances)) {
        sums[2] = parameters;
      } else {
        sums[3] += 2 * iterate.blur(blocks[k], variances);
      }
    }
    Arrays.setAll(sums, k -> sums[k] * weight());
    add(now, penalized(), oracle.freeSteps(), oracle.freeVariances(), 0, 0, sums);
    double parameters = Math.max(1, sums[2]);
    double unit = oracle.observations() / parameters;
    return new Uncertainty(
        Math.sqrt(unit * sums[0] / 3),
        Math.sqrt(unit * sums[1]) / time,
        Math.sqrt(unit * sums[3]),
        parameters);
  }

  private static void add(
      float[] changes,
      int at,
      float[] steps,
      float[] variances,
      double ridge,
      double penalty,
      double[] sums) {
    for (int k = 0; k < steps.length; k++) {
      if (variances[k] > 0 && steps[k] > 0) {
        double square = (variances[k] + ridge) * changes[at + k] * changes[at + k];
        double rate = steps[k] * (OWN_SHARE * variances[k] + penalty);
        sums[0] += square;
        sums[1] += square / (rate * rate);
        sums[2]++;
      }
    }
  }
}
