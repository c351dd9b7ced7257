package org.mcprox.mixed.internal.sampled;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.family.Distribution;

/** The part of a sampled score and curvature that is about a family's tau, at one value of it. */
final class Dispersion {
  final RowLaw law;
  private final MixedData data;
  private final double tau;
  private final Distribution.Constant constant;

  /** What the chains leave out of their sums. */
  private final double saturated;

  Dispersion(MixedData data, double[] theta, DoubleFunction<Distribution.Constant> constants) {
    this.data = data;
    tau = data.tau(theta);
    law = data.law(theta);
    constant = constants.apply(tau);
    saturated =
        law.dispersed()
            ? Arrays.stream(data.successes()).mapToDouble(law::saturatedScore).sum()
            : 0;
  }

  /** Adds a multiple of the score of sums over so many samples, if there is a tau. */
  void addScore(
      Coupling coupling, MixedChains.Sums sums, double samples, double multiple, Score score) {
    if (law.dispersed()) {
      double[] parts = score.spreads()[score.spreads().length - 1];
      parts[0] += multiple * samples * (2 * tau * saturated + constant.slope());
      for (int row = 0; row < data.rows(); row++) {
        parts[coupling.componentOfRow(row)] += multiple * 2 * tau * sums.dispersions()[row];
      }
    }
  }

  /**
   * One sample's curvature in tau. That in tau and each row's predictor goes into {@code cross}.
   */
  double curvature(MixedChains.Sums sample, double[] cross) {
    double score = saturated;
    double bend = 0;
    for (int row = 0; row < cross.length; row++) {
      if (data.trials()[row] > 0) {
        int count = data.successes()[row];
        double rate = Math.max(0, count - sample.residuals()[row]) / law.size(count, 1);
        score += sample.dispersions()[row];
        bend += law.dispersionBend(count, rate);
        cross[row] = 2 * tau * rate * sample.residuals()[row];
      }
    }
    return -(2 * score + 4 * tau * tau * bend + constant.bend());
  }
}
