package org.mcprox.mixed.internal.exact;

/**
 * An adaptive trapezoid rule for one group: nodes at equal steps from the mode, along the axes of
 * the curvature there, for as long as the density matters. One thread's scratch.
 *
 * <p>For an analytic integrand the error falls exponentially as the step shrinks. The step is
 * bounded both by the peak's width and by the change that it makes in any predictor, so the rule
 * stays exact for the skewed posteriors of small groups with a large sigma, where Gauss-Hermite
 * converges slowly. Equal steps also make each row's odds a geometric series, which saves an
 * exponential for every row and node.
 */
final class Lattice {
  /** The odds are computed afresh before a predictor has moved this far, lest they overflow. */
  private static final double REACH = 60;

  /** Past these a group is given up, as only an absurd theta needs so many. */
  private static final int MAX_NODES = 100_000;

  private static final int MAX_CELLS = 30_000_000;

  final Integrand integrand;
  final Nodes nodes;

  /** Whether the step was held at its shortest, so that the rule may be inexact. */
  boolean coarse;

  /** Set for each cluster. */
  Fineness fineness = new Fineness(0, 1, false);

  private final int width;
  private final CountLine counts;

  /** One step along each axis: [axis][effect]. */
  private final double[][] axis;

  /** Where each axis's walk stands: [axis][effect]. */
  private final double[][] position;

  private double[] odds = new double[0];
  private double[] ratio = new double[0];
  private double[] change = new double[0];
  private boolean[] flipped = new boolean[0];
  private double outer;
  private double stride;
  private double peak;
  private double depth;
  private int limit;

  Lattice(Integrand integrand) {
    this.integrand = integrand;
    counts = new CountLine(integrand);
    width = integrand.width;
    nodes = new Nodes(integrand.slope.length);
    axis = new double[width][width];
    position = new double[width][width];
  }

  /**
   * Adds the nodes for one value of any outer effect, and returns the log-likelihood there or NaN.
   */
  double addSlice(double outerEffect) {
    if (odds.length < integrand.size) {
      odds = new double[integrand.size];
      ratio = new double[integrand.size];
      change = new double[integrand.size];
      flipped = new boolean[integrand.size];
    }
    outer = outerEffect;
    integrand.hold(outer);
    limit = Math.max(1000, Math.min(MAX_NODES, MAX_CELLS / (integrand.size + 1)));
    coarse = false;
    depth = fineness.depth();
    peak = Double.NEGATIVE_INFINITY;
    double volume = 1;
    if (width > 0) {
      integrand.findMode();
    }
    double base = integrand.binary ? 0 : counts.centre();
    if (width == 0) {
      addNode(integrand.mode, anchor(integrand.mode, 1));
    } else {
      for (int a = width - 1; a >= 0; a--) {
        volume *= layAxis(a) / Math.sqrt(2 * Math.PI);
      }
      walk(width - 1, integrand.mode);
    }
    double total = nodes.endSlice(peak);
    return nodes.count < limit ? base + peak + Math.log(total * volume) : Double.NaN;
  }

  /** Sets an axis's step and its {@code change} of each predictor; returns its side of a cell. */
  private double layAxis(int a) {
    double[] step = axis[a];
    for (int b = 0; b < width; b++) {
      step[b] = a == b ? 1 : 0;
    }
    integrand.unwhiten(step);
    double largest = 0;
    for (int i = 0; i < integrand.size; i++) {
      change[i] = 0;
      for (int b = 0; b < width; b++) {
        change[i] += integrand.slope[b][i] * step[b];
      }
      largest = Math.max(largest, Math.abs(change[i]));
    }
    double length = fineness.stepLength(largest);
    coarse |= fineness.isShortest(length);
    for (int b = 0; b < width; b++) {
      step[b] *= length;
    }
    for (int i = 0; i < integrand.size; i++) {
      change[i] *= length;
    }
    stride = largest * length;
    return step[a];
  }

  /** Covers the plane through a point that the axes up to {@code a} span; returns its top. */
  private double walk(int a, double[] from) {
    double[] u = position[a];
    double top = Double.NEGATIVE_INFINITY;
    double first = top;
    for (int direction = 1; direction >= -1; direction -= 2) {
      double previous = first;
      double travelled = Double.POSITIVE_INFINITY;
      double linear = 0;
      double rise = 0;
      for (int steps = direction > 0 ? 0 : 1; nodes.count < limit; steps++) {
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
        if (!(height > peak - depth || height > previous)) {
          break;
        }
        previous = height;
      }
    }
    return top;
  }

  /** Sets the odds of each row's rarer outcome at u; returns the log-likelihood's linear part. */
  private double anchor(double[] u, int direction) {
    if (!integrand.binary) {
      return counts.anchor(u, change, direction);
    }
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
      sum += (integrand.successes[i] - (integrand.binary && flipped[i] ? 1 : 0)) * predictors[i];
    }
    return sum;
  }

  /** Records the node at u, moves the odds one step on, and returns the node's log density. */
  private double addNode(double[] u, double linear) {
    double[] chances = nodes.reserve(integrand.size);
    double height = linear + (integrand.binary ? nextBinary(chances) : counts.next(chances));
    int first = nodes.count * nodes.width;
    for (int b = 0; b < width; b++) {
      nodes.effect[first + b] = u[b];
      height -= u[b] * u[b] / 2;
    }
    if (nodes.width > width) {
      nodes.effect[first + width] = outer;
    }
    nodes.weight[nodes.count++] = height;
    peak = height > peak ? height : peak;
    return height;
  }

  private double nextBinary(double[] chances) {
    double height = 0;
    double product = 1;
    for (int i = 0; i < integrand.size; i++) {
      double share = 1 / (1 + odds[i]);
      chances[i] = flipped[i] ? share : odds[i] * share;
      odds[i] *= ratio[i];
      product *= share;
      if (product < 1e-200) {
        height += Math.log(product);
        product = 1;
      }
    }
    return height + Math.log(product);
  }
}
