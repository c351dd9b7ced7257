package org.mcprox.network.internal.sampling;

import java.util.Arrays;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.model.Moments;

/**
 * Means of statistics by groups of chains, and of their residuals: see {@link NetworkChains}.
 *
 * @param residuals empty unless they were asked for
 */
@SuppressWarnings("ArrayRecordComponent")
public record Measurement(Moments[] means, Moments[] residuals) {
  static Measurement zero(NetworkChains chains, Pairs pairs, int groups, boolean controlled) {
    int cells = chains.shape().sites() * chains.shape().interaction().states();
    Measurement zero = new Measurement(new Moments[groups], new Moments[controlled ? groups : 0]);
    Arrays.setAll(zero.means, group -> Moments.zero(pairs.size(), cells));
    Arrays.setAll(zero.residuals, group -> Moments.zero(pairs.size(), cells));
    return zero;
  }

  /** Sweeps, and adds the sums times a factor. */
  void add(NetworkChains chains, int sweeps, Pairs pairs, double factor, long stream) {
    NetworkChains.Sums sums = room(means.length);
    NetworkChains.Sums controls = room(residuals.length);
    if (residuals.length == 0) {
      chains.accumulate(sweeps, stream, pairs, means.length, sums.pairs(), sums.states());
    } else {
      chains.accumulateControlled(sweeps, stream, pairs, means.length, sums, controls);
    }
    add(means, sums, factor);
    add(residuals, controls, factor);
  }

  private static void add(Moments[] groups, NetworkChains.Sums sums, double factor) {
    for (int group = 0; group < groups.length; group++) {
      add(groups[group].pairs(), sums.pairs(), group, factor);
      add(groups[group].states(), sums.states(), group, factor);
    }
  }

  private static void add(double[] own, double[] all, int group, double factor) {
    for (int at = 0; at < own.length; at++) {
      own[at] += factor * all[group * own.length + at];
    }
  }

  private NetworkChains.Sums room(int groups) {
    return new NetworkChains.Sums(
        new double[Math.multiplyExact(groups, means[0].pairs().length)],
        new double[groups * means[0].states().length]);
  }
}
