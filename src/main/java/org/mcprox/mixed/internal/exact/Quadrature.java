package org.mcprox.mixed.internal.exact;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.IntUnaryOperator;
import org.mcprox.internal.Workers;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.family.Distribution;
import org.mcprox.solver.internal.Vectors;

/** The log-likelihood, score and observed information of a model that {@link Groups} suits. */
final class Quadrature {
  private static final int ROWS_PER_RUN = 200;
  private static final int MOST_RUNS = 256;

  private final MixedData data;
  private final Workers workers;
  private final Groups groups;
  private final GroupIntegrator[] integrators;
  private final int[] runs;
  private final double leftOut;
  private final DoubleFunction<Distribution.Constant> constant;

  Quadrature(MixedData data, Groups groups, Workers workers) {
    this.data = data;
    this.workers = workers;
    this.groups = groups;
    constant = data.constant();
    leftOut = CountLine.leftOut(data);
    integrators = new GroupIntegrator[workers.count()];
    Arrays.setAll(integrators, worker -> new GroupIntegrator(data, groups));
    runs = groups.runs(Math.max(1, Math.min(MOST_RUNS, groups.row.length / ROWS_PER_RUN)));
  }

  /** Integrates every group; {@code check} may throw to stop. */
  Posterior integrate(double[] theta, boolean curved, Runnable check) {
    double[] predictor = data.fixedPredictor(theta);
    Posterior posterior = new Posterior(data.rows(), groups);
    Posterior.Totals[] totals = new Posterior.Totals[runs.length - 1];
    workers.forEach(
        totals.length,
        (run, worker) -> {
          if (worker == 0) {
            check.run();
          }
          totals[run] = new Posterior.Totals(groups.entries());
          for (int at = runs[run];
              at < runs[run + 1] && !Double.isNaN(totals[run].logLikelihood);
              at++) {
            integrators[worker].add(at, predictor, theta, curved, posterior, totals[run]);
          }
        });
    for (Posterior.Totals part : totals) {
      posterior.totals.add(part);
    }
    Distribution.Constant own = constant.apply(data.tau(theta));
    posterior.totals.logLikelihood += own.value() + leftOut;
    if (data.family().hasDispersion()) {
      int last = groups.entries() - 1;
      posterior.totals.score[last] += own.slope();
      posterior.totals.curvature[last][last] -= own.bend();
    }
    return posterior;
  }

  /** The gradient of the negative log-likelihood on some coordinates. */
  double[] gradient(Posterior posterior, int[] coordinates) {
    double[] gradient = new double[coordinates.length];
    int each = Math.max(1, 200_000 / data.rows());
    workers.forEach(
        (coordinates.length + each - 1) / each,
        (piece, worker) -> {
          for (int at = piece * each; at < Math.min(gradient.length, (piece + 1) * each); at++) {
            int j = coordinates[at];
            gradient[at] =
                j < data.fixed()
                    ? -Vectors.dot(data.columns()[j], posterior.residual)
                    : -posterior.totals.score[j - data.fixed()];
          }
        });
    return gradient;
  }

  /**
   * The observed information by Louis's identity: the expected complete-data information less the
   * covariance of the score.
   *
   * @param coordinates ascending, and ending in all the entries of L
   */
  double[][] information(Posterior posterior, int[] coordinates, Runnable check) {
    int fixed = coordinates.length - groups.entries();
    double[][] columns = new double[fixed][];
    Arrays.setAll(columns, j -> data.columns()[coordinates[j]]);
    Gram[] parts = new Gram[Gram.runs(data.rows(), coordinates.length)];
    int[] first = groups.runs(parts.length);
    workers.forEach(
        parts.length,
        (run, worker) -> {
          if (worker == 0) {
            check.run();
          }
          parts[run] = new Gram(coordinates.length);
          parts[run].addRows(columns, new double[fixed], posterior.variance, run, parts.length);
          subtract(
              parts[run],
              columns,
              posterior.between,
              groups::clusterStart,
              first[run],
              first[run + 1]);
          subtract(
              parts[run],
              columns,
              posterior.within,
              group -> groups.start[group],
              groups.firstGroup[first[run]],
              groups.firstGroup[first[run + 1]]);
        });
    double[][] information = Gram.total(parts);

    for (int entry = 0; entry < groups.entries(); entry++) {
      double[] weights = crossWeights(posterior, entry);
      double[] own = information[fixed + entry];
      for (int j = 0; j <= fixed + entry; j++) {
        own[j] +=
            j < fixed
                ? Vectors.dot(columns[j], weights)
                : posterior.totals.curvature[entry][j - fixed];
        information[j][fixed + entry] = own[j];
      }
    }
    return information;
  }

  /** For each row, the complete-data curvature in its predictor and one parameter after beta. */
  private double[] crossWeights(Posterior posterior, int entry) {
    if (entry == groups.entryRow.length) {
      return posterior.crossTau;
    }
    double[] loading = groups.loadings[groups.entryRow[entry]];
    double[] weights = posterior.cross[groups.entryColumn[entry]].clone();
    for (int row = 0; row < weights.length; row++) {
      weights[row] *= loading[row];
    }
    return weights;
  }

  /** Takes off the covariance of the score in some groups or clusters, given its factors. */
  private void subtract(
      Gram gram,
      double[][] columns,
      double[][][] spread,
      IntUnaryOperator starts,
      int from,
      int to) {
    int count = 0;
    double[] gathered = new double[0];
    for (int group = from; group < to; group++) {
      int start = starts.applyAsInt(group);
      int size = starts.applyAsInt(group + 1) - start;
      gathered = gathered.length < size ? new double[size] : gathered;
      double[][] factors = spread[group];
      for (int done = 0; done < factors.length; ) {
        int batch = Math.min(factors.length - done, Gram.BLOCK - count);
        for (int j = 0; j < columns.length; j++) {
          for (int i = 0; i < size; i++) {
            gathered[i] = columns[j][groups.row[start + i]];
          }
          for (int f = 0; f < batch; f++) {
            gram.block[count + f][j] = dot(gathered, factors[done + f], size);
          }
        }
        for (int f = 0; f < batch; f++) {
          System.arraycopy(
              factors[done++], size, gram.block[count++], columns.length, groups.entries());
        }
        if (count == Gram.BLOCK) {
          gram.addBlock(count, -1);
          count = 0;
        }
      }
    }
    gram.addBlock(count, -1);
  }

  private static double dot(double[] left, double[] right, int length) {
    double sum = 0;
    for (int i = 0; i < length; i++) {
      sum += left[i] * right[i];
    }
    return sum;
  }
}
