package org.mcprox.network.internal.sampling;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Streams;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.solver.internal.Monitor;
import org.mcprox.solver.internal.Resumable;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/** The data's term of the gradient, with the missing cells drawn given the rest of their rows. */
public final class DataMoments implements AutoCloseable, Resumable {
  private static final double UPDATES_PER_CALL = 1e8;

  private final Observations observations;
  private final Monitor monitor;
  private final @Nullable RowChains rows;

  public DataMoments(
      Backend backend, Interaction interaction, Observations observations, Monitor monitor) {
    this.observations = observations;
    this.monitor = monitor;
    int[] incomplete = observations.incompleteRows;
    rows =
        incomplete.length == 0
            ? null
            : new RowChains(
                backend,
                interaction,
                observations.data,
                incomplete,
                observations.weightsOf(incomplete));
  }

  public void begin(Energy energy, long stream) {
    if (rows != null) {
      rows.reset();
      rows.settle(energy, 16, stream);
    }
  }

  /**
   * Means over the rows, in so many replicates, with noise that is small beside that of a model's
   * term from so many samples.
   */
  public Moments[] measure(
      Energy energy, Pairs pairs, int replicates, long samples, boolean controlled, long stream) {
    Moments[] means = new Moments[replicates];
    if (rows == null) {
      Arrays.fill(means, observations.completePart(pairs));
      return means;
    }
    long each = (long) Math.ceil(sweepsFor(samples) / replicates);
    int perCall = (int) Math.max(1, UPDATES_PER_CALL / rows.count() / observations.data.sites());
    rows.settle(energy, (int) Math.min(perCall, 2 + each), Streams.child(stream, -1));
    for (int r = 0, call = 0; r < replicates; r++) {
      means[r] = observations.completePart(pairs);
      for (long left = each; left > 0; left -= perCall) {
        monitor.check();
        int sweeps = (int) Math.min(left, perCall);
        means[r].add(
            sweeps / (each * observations.total),
            rows.sums(sweeps, pairs, controlled, Streams.child(stream, call++)));
      }
    }
    return means;
  }

  /** Takes the data's sums for all pairs, times {@code factor}, from {@code pairValues}. */
  public double[] subtractAll(
      Energy energy, long samples, long stream, float factor, float[] pairValues) {
    double[] stateSums = new double[observations.stateSums.length];
    if (rows != null) {
      float[] imputed = new float[pairValues.length];
      rows.settle(energy, 2, Streams.child(stream, 0));
      rows.scan((int) Math.ceil(sweepsFor(samples)), Streams.child(stream, 1), imputed, stateSums);
      subtract(pairValues, factor, imputed);
    }
    subtract(pairValues, factor, observations.pairSums);
    Vectors.add(stateSums, 1, observations.stateSums);
    return stateSums;
  }

  @Override
  public State save() {
    return rows == null ? new State() : new State().put("states", rows.states());
  }

  @Override
  public void restore(State state) {
    if (rows != null) {
      rows.setStates(state.bytes("states"));
    }
  }

  @Override
  public void close() {
    if (rows != null) {
      rows.close();
    }
  }

  /** Noise goes with the share that is missing, so the effort goes with its square root. */
  private double sweepsFor(long samples) {
    return samples / observations.total * Math.min(1, 2 * Math.sqrt(observations.missingShare()));
  }

  private static void subtract(float[] values, float factor, float[] sums) {
    for (int pair = 0; pair < values.length; pair++) {
      values[pair] -= factor * sums[pair];
    }
  }
}
