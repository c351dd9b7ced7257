package org.mcprox.mixed.internal.exact;

import java.util.Arrays;

/**
 * An adaptive trapezoid rule for one group: nodes at equal steps from the mode, along the axes of
 * the curvature there, for as long as the density matters. One thread's scratch.
 *
 * <p>For an analytic integrand the error falls exponentially as the step shrinks (Trefethen and
 * Weideman, 2014). The step is bounded both by the peak's width and by the change that it makes in
 * any predictor, so the rule stays exact for the skewed posteriors of small groups with a large
 * sigma, where Gauss-Hermite needs hundreds of nodes. Equal steps also make each row's odds a
 * geometric series, which saves an exponential for every row and node.
 */
final class Lattice {
  /** By the integral's dimension: the longest step, in widths of the peak. */
  private static final double[] WIDTHS = {0, 0.95, 1.05, 1.2};

  /** By dimension: the most that a step may change a predictor. */
  private static final double[] STRIDE = {0, 0.55, 0.75, 1.0};

  /** By dimension: how far the log density falls before nodes are left out. */
  private static final double[] DEPTH = {0, 21, 18, 15};

  /** By dimension: the shortest step, in widths of the peak, which bounds the number of nodes. */
  private static final double[] FINEST = {0, 0.004, 0.06, 0.25};

  /** The odds are computed afresh before a predictor has moved this far, lest they overflow. */
  private static final double REACH = 60;

  /** Past these a group is given up, as only an absurd theta needs so many. */
  private static final int MAX_NODES = 100_000;

  private static final int MAX_CELLS = 30_000_000;

  private final Integrand integrand;
  private final int width;

  /** One step along each axis: [axis][effect]. */
  private final double[][] axis;

  /** Where each axis's walk stands: [axis][effect]. */
  private final double[][] position;

  private double[] odds = new double[0];
  private double[] ratio = new double[0];
  private double[] change = new double[0];
  private boolean[] flipped = new boolean[0];
  private double stride;
  private double peak;
  private int limit;

  int nodes;

  /** Whether the step was held at its shortest, so that the rule may be inexact. */
  boolean coarse;

  /** The posterior probability of each node. */
  double[] weight = new double[64];

  /** [node][effect], flat. */
  double[] effect;

  /** The chance of success: [node][row]. */
  double[][] chance = new double[64][0];

  Lattice(Integrand integrand) {
    this.integrand = integrand;
    width = integrand.width;
    axis = new double[width][width];
    position = new double[Math.max(1, width)][width];
    effect = new double[weight.length * width];
  }

  /** Lays the nodes for the integrand's present group, and returns its log-likelihood or NaN. */
  double integrate() {
    if (odds.length < integrand.size) {
      odds = new double[integrand.size];
      ratio = new double[integrand.size];
      change = new double[integrand.size];
      flipped = new boolean[integrand.size];
    }
    nodes = 0;
    limit = Math.max(1000, Math.min(MAX_NODES, MAX_CELLS / (integrand.size + 1)));
    coarse = false;
    peak = Double.NEGATIVE_INFINITY;
    double volume = 1;
    if (width == 0) {
      addNode(integrand.mode, anchor(integrand.mode, 1));
    } else {
      integrand.findMode();
      for (int a = width - 1; a >= 0; a--) {
        volume *= layAxis(a) / Math.sqrt(2 * Math.PI);
      }
      walk(width - 1, integrand.mode);
    }
    double total = 0;
    for (int node = 0; node < nodes; node++) {
      weight[node] = Math.exp(weight[node] - peak);
      total += weight[node];
    }
    for (int node = 0; node < nodes; node++) {
      weight[node] /= total;
    }
    return nodes < limit ? peak + Math.log(total * volume) : Double.NaN;
  }

  /**
   * Sets an axis's step, leaves its effect on each row in {@code change}, returns its share of a
   * cell's volume.
   */
  private double layAxis(int a) {
    double[] step = axis[a];
    Arrays.fill(step, 0);
    step[a] = 1;
    integrand.unwhiten(step);
    double largest = 0;
    for (int i = 0; i < integrand.size; i++) {
      change[i] = 0;
      for (int b = 0; b < width; b++) {
        change[i] += integrand.slope[b][i] * step[b];
      }
      largest = Math.max(largest, Math.abs(change[i]));
    }
    double steepness = largest / STRIDE[width];
    double length = 1 / Math.sqrt(1 / (WIDTHS[width] * WIDTHS[width]) + steepness * steepness);
    coarse |= length < FINEST[width] / 2;
    length = Math.max(length, FINEST[width]);
    for (int b = 0; b < width; b++) {
      step[b] *= length;
    }
    for (int i = 0; i < integrand.size; i++) {
      change[i] *= length;
    }
    stride = largest * length;
    return step[a];
  }

  /** Covers the slice through a point that the axes up to {@code a} span; returns its top. */
  private double walk(int a, double[] from) {
    double[] u = position[a];
    double top = Double.NEGATIVE_INFINITY;
    double first = top;
    for (int direction = 1; direction >= -1; direction -= 2) {
      double previous = first;
      double travelled = Double.POSITIVE_INFINITY;
      double linear = 0;
      double rise = 0;
      for (int steps = direction > 0 ? 0 : 1; nodes < limit; steps++) {
        for (int b = 0; b < width; b++) {
          u[b] = from[b] + direction * steps * axis[a][b];
        }
        if (a == 0 && travelled > REACH) {
          linear = anchor(u, direction);
          rise = direction * linearPart(change);
          travelled = 0;
        }
        double height = a == 0 ? addNode(u, linear) : walk(a - 1, u);
        linear += rise;
        travelled += stride;
        top = Math.max(top, height);
        first = steps == 0 ? height : first;
        // The density is log-concave, so once it is low and falling it stays low.
        if (!(height > peak - DEPTH[width] || height > previous)) {
          break;
        }
        previous = height;
      }
    }
    return top;
  }

  /**
   * Sets the odds of each row's less likely outcome at u; returns the log-likelihood's linear part.
   */
  private double anchor(double[] u, int direction) {
    double lastChange = 0;
    double growth = 1;
    for (int i = 0; i < integrand.size; i++) {
      odds[i] = integrand.predictor(i, u);
      flipped[i] = odds[i] > 0;
    }
    double linear = linearPart(odds);
    for (int i = 0; i < integrand.size; i++) {
      odds[i] = Math.exp(-Math.abs(odds[i]));
      if (change[i] != lastChange) {
        lastChange = change[i];
        growth = Math.exp(direction * lastChange);
      }
      ratio[i] = flipped[i] ? 1 / growth : growth;
    }
    return linear;
  }

  private double linearPart(double[] predictors) {
    double sum = 0;
    for (int i = 0; i < integrand.size; i++) {
      sum += (integrand.successes[i] - (flipped[i] ? integrand.trials[i] : 0)) * predictors[i];
    }
    return sum;
  }

  /** Records the node at u, moves the odds one step on, and returns the node's log density. */
  private double addNode(double[] u, double linear) {
    double[] chances = reserve();
    int[] trials = integrand.trials;
    double height = linear;
    double product = 1;
    for (int i = 0; i < integrand.size; i++) {
      double share = 1 / (1 + odds[i]);
      chances[i] = flipped[i] ? share : odds[i] * share;
      odds[i] *= ratio[i];
      if (trials[i] != 1) {
        height += trials[i] * Math.log(share);
      } else if ((product *= share) < 1e-200) {
        height += Math.log(product);
        product = 1;
      }
    }
    height += Math.log(product);
    for (int b = 0; b < width; b++) {
      effect[nodes * width + b] = u[b];
      height -= u[b] * u[b] / 2;
    }
    weight[nodes++] = height;
    peak = Math.max(peak, height);
    return height;
  }

  private double[] reserve() {
    if (nodes == weight.length) {
      weight = Arrays.copyOf(weight, 2 * nodes);
      effect = Arrays.copyOf(effect, 2 * nodes * width);
      chance = Arrays.copyOf(chance, 2 * nodes);
      Arrays.fill(chance, nodes, 2 * nodes, new double[0]);
    }
    if (chance[nodes].length < integrand.size) {
      chance[nodes] = new double[odds.length];
    }
    return chance[nodes];
  }
}
