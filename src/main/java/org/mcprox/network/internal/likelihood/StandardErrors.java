package org.mcprox.network.internal.likelihood;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.mcprox.backend.internal.Backend;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.metric.Snapshots;
import org.mcprox.network.internal.metric.StatisticBits;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.network.internal.model.NetworkPenalty;
import org.mcprox.network.internal.sampling.RowChains;
import org.mcprox.solver.internal.SparseVector;

/**
 * Standard errors from the observed information: the covariance of the statistics under the model,
 * less their covariance given each row's observed cells (Louis, 1982).
 */
public final class StandardErrors {
  /** The inverse takes the cube of this in time. */
  static final int MOST_PARAMETERS = 2500;

  private static final int SAMPLES_PER_PARAMETER = 64;
  private static final int IMPUTATION_SWEEPS = 20;

  private StandardErrors() {}

  /** Empty if there are too many parameters, or the information is singular. */
  public static double[] of(
      NetworkObjective problem, Backend backend, SparseVector theta, double ridge, long stream) {
    int size = theta.size();
    if (size == 0 || size > MOST_PARAMETERS) {
      return new double[0];
    }
    Layout layout = problem.layout;
    double rows = problem.observations.total;
    int samples =
        roundUp(
            Math.max(Math.max(32_768, Math.min(20 * rows, 131_072)), SAMPLES_PER_PARAMETER * size));
    Snapshots snapshots = new Snapshots(layout.sites, layout.states, samples);
    problem.begin(theta, Streams.child(stream, 0));
    problem.draw(theta, snapshots, Streams.child(stream, 1));
    // A sample covariance's inverse is too large by this factor.
    double unbiased = rows * samples / (samples - size);
    DMatrixRMaj information =
        new DMatrixRMaj(
            StatisticBits.covariances(
                StatisticBits.of(layout, theta.indices(), snapshots), unbiased, backend.workers()));
    if (problem.observations.incompleteRows.length > 0) {
      int draws = roundUp(samples * Math.min(1, 0.1 + 2 * problem.observations.missingShare()));
      CommonOps_DDRM.subtractEquals(
          information,
          new DMatrixRMaj(
              missingInformation(problem, backend, theta, draws, Streams.child(stream, 2))));
    }
    NetworkPenalty penalty = NetworkPenalty.ridge(layout, ridge);
    for (int i = 0; i < size; i++) {
      information.add(i, i, penalty.ridge(theta.indices()[i]));
    }
    if (!CommonOps_DDRM.invertSPD(information, information)) {
      return new double[0];
    }
    double[] errors = new double[size];
    Arrays.setAll(errors, i -> Math.sqrt(information.get(i, i)));
    return errors;
  }

  /** Half the covariance of the difference between two imputations of the same rows. */
  private static double[][] missingInformation(
      NetworkObjective problem, Backend backend, SparseVector theta, int draws, long stream) {
    Layout layout = problem.layout;
    Observations observations = problem.observations;
    int[] rows = observations.resample(observations.incompleteRows, draws, stream);
    StatisticBits[][] imputed = new StatisticBits[2][];
    try (RowChains chains =
        new RowChains(backend, layout.family.interaction(), observations.data, rows, null)) {
      for (int turn = 0; turn < 2; turn++) {
        chains.settle(layout.energy(theta), IMPUTATION_SWEEPS, Streams.child(stream, turn));
        Snapshots snapshots = new Snapshots(layout.sites, layout.states, draws);
        snapshots.add(chains.states());
        imputed[turn] = StatisticBits.of(layout, theta.indices(), snapshots);
      }
    }
    Arrays.setAll(imputed[0], i -> imputed[0][i].minus(imputed[1][i]));
    double weight =
        Arrays.stream(observations.incompleteRows).mapToDouble(observations::weight).sum();
    return StatisticBits.covariances(imputed[0], weight / 2, backend.workers());
  }

  private static int roundUp(double samples) {
    return (int) Math.ceil(samples / 1024) * 1024;
  }
}
