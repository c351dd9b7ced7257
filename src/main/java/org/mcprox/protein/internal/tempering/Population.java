package org.mcprox.protein.internal.tempering;

import org.mcprox.backend.internal.Deviates;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.solver.internal.State;
import org.mcprox.solver.internal.Vectors;

/**
 * Weighted sequences that stand for a model, with its partition function.
 *
 * @param states [site][chain]
 * @param weights which sum to 1
 * @param error the standard error of {@code logPartition}
 * @param steps of the annealing that made them
 */
@SuppressWarnings("ArrayRecordComponent")
public record Population(
    byte[] states, double[] weights, double logPartition, double error, int steps) {
  /**
   * With a smaller effective share of the chains, the weights and their errors cannot be trusted.
   */
  private static final double TRUSTED = 0.05;

  /** As many equally weighted sequences would tell as much. */
  public double effective() {
    return 1 / Vectors.dot(weights, weights);
  }

  public boolean isTrusted() {
    return effective() >= TRUSTED * weights.length;
  }

  /**
   * So many sequences in proportion to their weights, by systematic resampling, in a random order.
   */
  public byte[] resample(int count, long stream) {
    int sites = states.length / weights.length;
    Deviates random = new Deviates(stream);
    double offset = random.uniform();
    int[] chosen = new int[count];
    double passed = weights[0];
    for (int at = 0, chain = 0; at < count; at++) {
      while (passed < (at + offset) / count && chain + 1 < weights.length) {
        passed += weights[++chain];
      }
      int place = (int) (random.uniform() * (at + 1));
      chosen[at] = chosen[place];
      chosen[place] = chain;
    }
    byte[] drawn = new byte[sites * count];
    for (int at = 0; at < drawn.length; at++) {
      drawn[at] = states[at / count * weights.length + chosen[at % count]];
    }
    return drawn;
  }

  /** Turns logarithms into shares of their sum, and returns that sum's logarithm. */
  static double normalize(double[] logs) {
    double peak = Double.NEGATIVE_INFINITY;
    for (double log : logs) {
      peak = Math.max(peak, log);
    }
    double sum = 0;
    for (int at = 0; at < logs.length; at++) {
      logs[at] = PortableMath.exp(logs[at] - peak);
      sum += logs[at];
    }
    for (int at = 0; at < logs.length; at++) {
      logs[at] /= sum;
    }
    return peak + PortableMath.log(sum);
  }

  State save() {
    return new State()
        .put("states", states)
        .put("weights", weights)
        .put("logPartition", logPartition)
        .put("error", error)
        .put("steps", steps);
  }

  static Population restore(State state) {
    return new Population(
        state.bytes("states"),
        state.doubles("weights"),
        state.number("logPartition"),
        state.number("error"),
        (int) state.whole("steps"));
  }
}
