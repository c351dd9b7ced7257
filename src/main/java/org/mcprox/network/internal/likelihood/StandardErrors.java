package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Backend;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.io.internal.Messages;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.metric.Statistics;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkPenalty;
import org.mcprox.network.internal.sampling.RowChains;
import org.mcprox.solver.internal.Cholesky;
import org.mcprox.solver.internal.Groups;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/**
 * Standard errors from the observed information: the covariance of the statistics under the model,
 * less their covariance given each row's observed cells (Louis, 1982).
 */
public final class StandardErrors {
  /** The inverse takes the cube of this in time. */
  static final int MOST_PARAMETERS = 2500;

  private static final int SAMPLES_PER_PARAMETER = 64;
  private static final int SECOND_EFFORT = 8;
  private static final int IMPUTATION_SWEEPS = 20;
  private static final double LEAST_PIVOT = 1e-9;

  private StandardErrors() {}

  /**
   * NaN for what the data do not determine, and empty if there are too many. Either gets a warning.
   */
  public static double[] of(
      NetworkObjective problem,
      Backend backend,
      SparseVector theta,
      NetworkPenalty penalty,
      long stream) {
    int size = theta.size();
    if (size > MOST_PARAMETERS) {
      problem.monitor.warn(
          String.format(
              Locale.ROOT,
              "There are no standard errors: the model has %,d parameters, and they are computed for up to %,d.",
              size,
              MOST_PARAMETERS));
    }
    if (size == 0 || size > MOST_PARAMETERS) {
      return new double[0];
    }
    double[][] exact = problem.exactInformation(theta);
    double[] errors =
        invert(
            exact == null ? estimate(problem, backend, theta, 1, stream) : exact,
            theta,
            penalty,
            backend.workers());
    // Noise can make the difference of two sampled covariances look singular.
    if (exact == null
        && problem.observations.incompleteRows.length > 0
        && !Vectors.isFinite(errors)) {
      errors =
          invert(
              estimate(problem, backend, theta, SECOND_EFFORT, Streams.child(stream, -1)),
              theta,
              penalty,
              backend.workers());
    }
    explainMissing(problem, theta, errors);
    return errors;
  }

  private static double[][] estimate(
      NetworkObjective problem, Backend backend, SparseVector theta, int effort, long stream) {
    int size = theta.size();
    Layout layout = problem.layout;
    double rows = problem.observations.total;
    int samples =
        effort
            * Snapshots.roundUp(
                Math.max(
                    Math.max(32_768, Math.min(20 * rows, 131_072)), SAMPLES_PER_PARAMETER * size));
    Snapshots snapshots = new Snapshots(layout.sites, layout.states, samples);
    problem.begin(theta, Streams.child(stream, 0));
    problem.draw(theta, snapshots, Streams.child(stream, 1));
    // A sample covariance's inverse is too large by this factor.
    double unbiased = rows * samples / (samples - size);
    double[][] information =
        Statistics.of(layout, theta.indices(), snapshots).covariances(unbiased, backend.workers());
    if (problem.observations.incompleteRows.length > 0) {
      int draws =
          Snapshots.roundUp(samples * Math.min(1, 0.1 + 2 * problem.observations.missingShare()));
      double[][] missing =
          missingInformation(problem, backend, theta, draws, Streams.child(stream, 2));
      for (int i = 0; i < size; i++) {
        Vectors.add(information[i], -1, missing[i]);
      }
    }
    return information;
  }

  /**
   * The fields go first, so that where an edge and a field cannot be told apart, the edge loses.
   */
  private static double[] invert(
      double[][] information, SparseVector theta, NetworkPenalty penalty, Workers workers) {
    int last = information.length - 1;
    double[][] reversed = new double[information.length][information.length];
    for (int i = 0; i <= last; i++) {
      for (int j = 0; j <= last; j++) {
        reversed[i][j] = information[last - i][last - j];
      }
      reversed[i][i] += penalty.ridge(theta.indices()[last - i]);
    }
    Cholesky factor = new Cholesky(reversed, reversed.length, LEAST_PIVOT);
    // The error of an edge with several parameters is that of their norm.
    int[][] members = new int[information.length][];
    Arrays.setAll(members, i -> new int[] {i});
    for (int[] group : Groups.among(penalty.layout()::groupOf, theta.indices())) {
      Arrays.stream(group).forEach(i -> members[i] = group);
    }
    double[] errors = new double[information.length];
    workers.forEach(
        errors.length,
        (i, worker) -> {
          double[] unit = new double[errors.length];
          for (int member : members[i]) {
            unit[last - member] =
                members[i].length == 1
                    ? 1
                    : theta.values()[member] / Groups.norm(theta.values(), members[i]);
          }
          double[] root = factor.whiten(unit);
          errors[i] =
              Arrays.stream(members[i]).anyMatch(member -> factor.isPassedOver(last - member))
                  ? Double.NaN
                  : Math.sqrt(Vectors.dot(root, root));
        });
    return errors;
  }

  private static void explainMissing(
      NetworkObjective problem, SparseVector theta, double[] errors) {
    List<String> lacking =
        IntStream.range(0, problem.layout.pairCount(theta.indices()))
            .filter(i -> Double.isNaN(errors[i]))
            .mapToObj(i -> problem.layout.name(theta.indices()[i]))
            .distinct()
            .toList();
    if (!lacking.isEmpty()) {
      problem.monitor.warn(
          "There is no standard error for "
              + Messages.count(lacking.size(), "edge")
              + " ("
              + Messages.some(lacking, 3)
              + "): the data hardly tell them from the rest of the model, as when columns are seldom observed together or fix each other's values. The other errors take those as known.");
    }
  }

  /** Half the covariance of the difference between two imputations of the same rows. */
  private static double[][] missingInformation(
      NetworkObjective problem, Backend backend, SparseVector theta, int draws, long stream) {
    Layout layout = problem.layout;
    Observations observations = problem.observations;
    int[] rows = observations.resample(observations.incompleteRows, draws, stream);
    Snapshots[] imputed = new Snapshots[2];
    try (RowChains chains =
        new RowChains(backend, layout.family.interaction(), observations.data, rows, null)) {
      for (int turn = 0; turn < 2; turn++) {
        chains.settle(layout.energy(theta), IMPUTATION_SWEEPS, Streams.child(stream, turn));
        imputed[turn] = new Snapshots(layout.sites, layout.states, draws);
        imputed[turn].add(chains.states());
      }
    }

    double weight =
        Arrays.stream(observations.incompleteRows).mapToDouble(observations::weight).sum();
    return Statistics.differences(layout, theta.indices(), imputed[0], imputed[1])
        .covariances(weight / 2, backend.workers());
  }
}
