package org.mcprox.mixed.internal.exact;

import java.util.Arrays;

/**
 * The nodes of one group's rule. They come in slices, one for each value of the outer effect, and
 * with no outer effect in a single slice. One thread's scratch.
 */
final class Nodes {
  /** A node less probable than this changes no expectation that matters. */
  private static final double NEGLIGIBLE = 1e-11;

  final int width;
  int count;

  /** The posterior probability of each node: within its slice, until {@link #weigh}. */
  double[] weight = new double[32];

  /** [node][effect], flat. */
  double[] effect;

  /** The chance of success: [node][row]. */
  double[][] chance = new double[32][0];

  int slices;

  /** Slice s has the nodes from {@code bound[s]} up to {@code bound[s + 1]}. */
  int[] bound = new int[2];

  Nodes(int width) {
    this.width = width;
    effect = new double[weight.length * width];
  }

  void clear() {
    count = 0;
    slices = 0;
  }

  /** Makes room for one more node, and returns the array for its chances. */
  double[] reserve(int rows) {
    if (count == weight.length) {
      weight = Arrays.copyOf(weight, 2 * count);
      effect = Arrays.copyOf(effect, 2 * count * width);
      chance = Arrays.copyOf(chance, 2 * count);
      Arrays.fill(chance, count, 2 * count, new double[0]);
    }
    if (chance[count].length < rows) {
      chance[count] = new double[rows];
    }
    return chance[count];
  }

  /**
   * Ends a slice whose weights are log densities, normalizes them, and returns their sum over
   * exp(peak).
   */
  double endSlice(double peak) {
    double total = 0;
    for (int node = bound[slices]; node < count; node++) {
      weight[node] = Math.exp(weight[node] - peak);
      total += weight[node];
    }
    for (int node = bound[slices]; node < count; node++) {
      weight[node] /= total;
    }
    bound = slices + 1 < bound.length ? bound : Arrays.copyOf(bound, 2 * bound.length);
    bound[++slices] = count;
    return total;
  }

  /** Multiplies each slice by its probability, and drops the nodes that then do not matter. */
  void weigh(double[] probabilities) {
    count = 0;
    for (int slice = 0, node = 0; slice < slices; slice++) {
      for (; node < bound[slice + 1]; node++) {
        if (weight[node] * probabilities[slice] > NEGLIGIBLE) {
          weight[count] = weight[node] * probabilities[slice];
          for (int b = 0; b < width; b++) {
            effect[count * width + b] = effect[node * width + b];
          }
          double[] spare = chance[count];
          chance[count++] = chance[node];
          chance[node] = spare;
        }
      }
      bound[slice + 1] = count;
    }
  }
}
