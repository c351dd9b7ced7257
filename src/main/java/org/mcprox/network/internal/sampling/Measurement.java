package org.mcprox.network.internal.sampling;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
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
  static Measurement zero(
      NetworkChains chains, Pairs pairs, int groups, @Nullable Pairs controlled) {
    int cells = chains.shape().sites() * chains.shape().interaction().states();
    Measurement zero =
        new Measurement(new Moments[groups], new Moments[controlled == null ? 0 : groups]);
    Arrays.setAll(zero.means, group -> Moments.zero(pairs.size(), cells));
    if (controlled != null) {
      Arrays.setAll(zero.residuals, group -> Moments.zero(controlled.size(), cells));
    }
    return zero;
  }

  /** Sweeps, and adds the sums times a factor. */
  void add(
      NetworkChains chains,
      int sweeps,
      Pairs pairs,
      @Nullable Pairs controlled,
      double factor,
      long stream) {
    NetworkChains.Sums sums = room(means, pairs);
    NetworkChains.Sums controls = room(residuals, controlled == null ? Pairs.NONE : controlled);
    if (controlled == null) {
      chains.accumulate(sweeps, stream, pairs, means.length, sums.pairSums(), sums.stateSums());
    } else {
      chains.accumulateControlled(sweeps, stream, means.length, sums, controls);
    }
    add(means, sums, factor);
    add(residuals, controls, factor);
  }

  private static void add(Moments[] groups, NetworkChains.Sums sums, double factor) {
    for (int group = 0; group < groups.length; group++) {
      add(groups[group].pairs(), sums.pairSums(), group, factor);
      add(groups[group].states(), sums.stateSums(), group, factor);
    }
  }

  private static void add(double[] own, double[] all, int group, double factor) {
    for (int at = 0; at < own.length; at++) {
      own[at] += factor * all[group * own.length + at];
    }
  }

  private NetworkChains.Sums room(Moments[] groups, Pairs pairs) {
    return NetworkChains.Sums.of(pairs, means[0].states().length, groups.length);
  }
}
