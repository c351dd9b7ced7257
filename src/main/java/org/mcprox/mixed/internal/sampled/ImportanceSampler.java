package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.internal.Partition;
import org.mcprox.internal.Streams;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.MixedLikelihood.Marginal;
import org.mcprox.solver.internal.Vectors;

/**
 * The log-likelihood by importance sampling from the Gaussian fit. Each component is integrated by
 * itself, and within it each inner level by itself for every draw of the outer effects, so no
 * weight spans more dimensions than it must.
 */
final class ImportanceSampler {
  private static final int PIECES = 32;

  /** Rows times nodes, after which no more replicates are begun. */
  private static final double BUDGET = 3e8;

  private static final int MOST_REPLICATES = 1 << 14;

  /** The squared relative error of a component, beyond which a few weights make up its mean. */
  private static final double LOPSIDED = 0.02;

  private static final int LARGEST_OUTER_LATTICE = 2;

  private final Sampler sampler;
  private final MixedData data;
  private final Coupling coupling;
  private final GaussianFit fit;
  private final Precision precision;

  /** The predictor with the inner effects at zero and the outer ones at their means. */
  private final double[] centre;

  /** For each component: the largest log estimate, and sums of the estimates over that. */
  private final double[] peaks;

  private final double[] sums;
  private final double[] squares;

  /** For each component, its replicates so far. */
  private final int[] counts;

  private ImportanceSampler(Sampler sampler) {
    this.sampler = sampler;
    data = sampler.data;
    coupling = sampler.coupling;
    fit = sampler.fit();
    precision = fit.precision;
    double[] outer = fit.mean.clone();
    Arrays.fill(
        outer, coupling.firstEffect(0), coupling.firstEffect(coupling.innerBlock.levels()), 0);
    centre = fit.point.spread(outer);
    Vectors.add(centre, 1, fit.point.fixed);
    peaks = new double[coupling.components];
    sums = new double[peaks.length];
    squares = new double[peaks.length];
    counts = new int[peaks.length];
    Arrays.fill(peaks, -Double.MAX_VALUE);
  }

  /** At the sampler's Gaussian fit, without the family's constant; null if it cannot be trusted. */
  static @Nullable Marginal estimate(Sampler sampler, double error, long stream) {
    return sampler.coupling.whole ? new ImportanceSampler(sampler).run(error, stream) : null;
  }

  private @Nullable Marginal run(double error, long stream) {
    double[] costs = IntStream.range(0, peaks.length).mapToDouble(this::cost).toArray();
    int largest = IntStream.range(0, peaks.length).map(coupling.outer::size).max().orElse(0);
    int[] wanted = new int[peaks.length];
    // With many components, few replicates of each give the standard error well.
    Arrays.fill(wanted, largest > LARGEST_OUTER_LATTICE || peaks.length < 16 ? 32 : 8);
    int atOnce = (int) Math.max(8, Math.min(256, BUDGET / 10 / Arrays.stream(costs).sum()));
    for (int calls = 0; ; ) {
      while (!Arrays.equals(counts, wanted)) {
        sampler.monitor.check();
        replicate(wanted, atOnce, Streams.child(stream, calls++));
      }
      double[] relative = new double[peaks.length];
      double value = 0;
      for (int c = 0; c < peaks.length; c++) {
        relative[c] =
            Math.max(0, counts[c] * squares[c] / (sums[c] * sums[c]) - 1) / (counts[c] - 1);
        value += peaks[c] + StrictMath.log(sums[c] / counts[c]) + relative[c] / 2;
      }
      double variance = Arrays.stream(relative).sum();
      double worst = Vectors.largest(relative);
      if (!(variance > error * error || 4 * worst > LOPSIDED)
          || !allot(relative, costs, error, wanted)) {
        return worst > LOPSIDED ? null : new Marginal(value, Math.sqrt(variance));
      }
    }
  }

  private double cost(int c) {
    Partition.Lists levels = coupling.levelsOfComponent;
    double rows =
        IntStream.range(levels.start()[c], levels.start()[c + 1])
            .map(at -> 3 + coupling.rowsOfLevel.size(levels.member()[at]))
            .sum();
    return (1 + rows)
        * Nodes.count(coupling.outer.size(c), LARGEST_OUTER_LATTICE)
        * Nodes.count(coupling.innerBlock.width(), Nodes.LARGEST_LATTICE);
  }

  /** Neyman's allocation of replicates, within the budget. Says whether any more are wanted. */
  private boolean allot(double[] relative, double[] costs, double error, int[] wanted) {
    double[] sds =
        IntStream.range(0, counts.length)
            .mapToDouble(c -> Math.sqrt(relative[c] * counts[c]))
            .toArray();
    double total =
        IntStream.range(0, counts.length).mapToDouble(c -> sds[c] * Math.sqrt(costs[c])).sum();
    double scale = Math.min(1.3 * total / (error * error), BUDGET / total);
    double spent = IntStream.range(0, counts.length).mapToDouble(c -> counts[c] * costs[c]).sum();
    for (int c = 0; c < counts.length && spent < BUDGET; c++) {
      double best =
          Math.max(
              scale * sds[c] / Math.sqrt(costs[c]),
              Math.min(5 * sds[c] * sds[c] / LOPSIDED, BUDGET / costs[c]));
      wanted[c] =
          Math.max(counts[c], (int) Math.min(MOST_REPLICATES, Math.min(8.0 * counts[c], best)));
    }
    return !Arrays.equals(counts, wanted);
  }

  private void replicate(int[] wanted, int most, long stream) {
    int[] more =
        IntStream.range(0, counts.length).map(c -> Math.min(most, wanted[c] - counts[c])).toArray();
    int count = Arrays.stream(more).max().orElse(0);
    int pieces = Math.min(PIECES, peaks.length);
    double[][] estimates = new double[count][peaks.length];
    sampler.workers.forEach(
        count * pieces,
        (task, worker) -> {
          Integrator integrator = new Integrator(Streams.child(stream, task));
          for (int c = task % pieces; c < peaks.length; c += pieces) {
            estimates[task / pieces][c] =
                task / pieces < more[c] ? integrator.component(c) : Double.NEGATIVE_INFINITY;
          }
        });
    Arrays.setAll(counts, c -> counts[c] + more[c]);
    for (double[] estimate : estimates) {
      for (int c = 0; c < peaks.length; c++) {
        double peak = Math.max(peaks[c], estimate[c]);
        double shrink = PortableMath.exp(peaks[c] - peak);
        double weight = PortableMath.exp(estimate[c] - peak);
        sums[c] = sums[c] * shrink + weight;
        squares[c] = squares[c] * shrink * shrink + weight * weight;
        peaks[c] = peak;
      }
    }
  }

  private static double logSum(double[] logs) {
    double peak = logs[0];
    for (double log : logs) {
      peak = log > peak ? log : peak;
    }
    double sum = 0;
    for (double log : logs) {
      sum += PortableMath.exp(log - peak);
    }
    return peak + PortableMath.log(sum);
  }

  /** One task's working space. */
  private final class Integrator {
    /** A product of this many numbers between 1 and 2 is still finite. */
    private static final int FACTORS = 1000;

    private final Deviates random;
    private final int width = coupling.innerBlock.width();
    private final Nodes inner = new Nodes(width, Nodes.LARGEST_LATTICE);
    private final double[] middle = new double[width];
    private final double[] predictors = new double[inner.count];
    private final double[] products = new double[inner.count];

    Integrator(long stream) {
      random = new Deviates(stream);
    }

    /** The logarithm of an unbiased estimate of a component's likelihood. */
    double component(int c) {
      int size = coupling.outer.size(c);
      int origin = coupling.outer.start()[c];
      int panel = size == 0 ? 0 : coupling.panelOffset[origin];
      Nodes outer = new Nodes(size, LARGEST_OUTER_LATTICE);
      outer.draw(random);
      Partition.Lists levels = coupling.levelsOfComponent;
      for (int node = 0; node < outer.count; node++) {
        double[] move = Arrays.copyOfRange(outer.points, node * size, (node + 1) * size);
        Triangles.backward(precision.panels, panel, size, move, 0);
        for (int at = 0; at < size; at++) {
          double u = fit.mean[coupling.outer.member()[origin + at]] + move[at];
          outer.logWeights[node] -= u * u / 2;
        }
        for (int at = levels.start()[c]; at < levels.start()[c + 1]; at++) {
          outer.logWeights[node] += level(levels.member()[at], move, origin);
        }
      }
      return logSum(outer.logWeights) - Triangles.logDeterminant(precision.panels, panel, size);
    }

    private double level(int level, double[] move, int origin) {
      int factor = coupling.firstProduct(level);
      System.arraycopy(fit.mean, coupling.firstEffect(level), middle, 0, width);
      precision.follow(level, move, origin, middle, 0);
      inner.draw(random);
      for (int node = 0; node < inner.count; node++) {
        Triangles.backward(precision.levelFactors, factor, width, inner.points, node * width);
        for (int a = 0; a < width; a++) {
          double u = inner.points[node * width + a] + middle[a];
          inner.points[node * width + a] = u;
          inner.logWeights[node] -= u * u / 2;
        }
      }
      int end = coupling.rowsOfLevel.start()[level + 1];
      for (int from = coupling.rowsOfLevel.start()[level]; from < end; from += FACTORS) {
        Arrays.fill(products, 1);
        for (int at = from; at < Math.min(end, from + FACTORS); at++) {
          addRow(coupling.rowsOfLevel.member()[at], move, origin);
        }
        for (int node = 0; node < inner.count; node++) {
          inner.logWeights[node] -= PortableMath.log(products[node]);
        }
      }
      return logSum(inner.logWeights)
          - Triangles.logDeterminant(precision.levelFactors, factor, width);
    }

    private void addRow(int row, double[] move, int origin) {
      double[][][] scaled = fit.point.scaled;
      double base = centre[row];
      for (int column = 0; column < coupling.positions.length; column++) {
        double loading = scaled[coupling.columnBlock[column]][coupling.columnLoading[column]][row];
        base += loading * move[coupling.positions[column][row] - origin];
      }
      Arrays.fill(predictors, base);
      for (int a = 0; a < width; a++) {
        double loading = scaled[coupling.inner][a][row];
        for (int node = 0; node < predictors.length; node++) {
          predictors[node] += loading * inner.points[node * width + a];
        }
      }
      int trials = data.trials()[row];
      int count = data.successes()[row];
      RowLaw law = fit.point.law;
      if (trials != 1 || !law.isBinomial()) {
        for (int node = 0; node < predictors.length; node++) {
          inner.logWeights[node] += law.logDensity(count, trials, predictors[node]);
        }
        return;
      }
      for (int node = 0; node < predictors.length; node++) {
        double size = Math.abs(predictors[node]);
        inner.logWeights[node] += (count - 0.5) * predictors[node] - size / 2;
        products[node] *= 1 + PortableMath.exp(-size);
      }
    }
  }
}
