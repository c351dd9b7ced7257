package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.MixedChains;
import org.mcprox.backend.internal.RowLaw;

/** The rows of one chain at their predictors, in doubles, which large counts need. */
final class CountRows {
  final double[] predictor;
  final double[] densities;
  final double[] residuals;
  final double[] variances;
  RowLaw law;
  private final int[] counts;
  private final int[] trials;

  CountRows(MixedChains.Shape shape) {
    counts = shape.successes();
    trials = shape.trials();
    law = shape.law();
    predictor = new double[counts.length];
    densities = new double[counts.length];
    residuals = new double[counts.length];
    variances = new double[counts.length];
  }

  void evaluate() {
    RowLaw own = law;
    for (int row = 0; row < predictor.length; row++) {
      double mean = RowLaw.mean(predictor[row]);
      densities[row] = own.logDensity(counts[row], trials[row], predictor[row], mean);
      residuals[row] = own.residual(counts[row], trials[row], mean);
      variances[row] = own.variance(counts[row], trials[row], mean);
    }
  }

  /** Copies the rows of the levels that are accepted. */
  void take(CountRows other, int[] level, boolean[] accepted) {
    for (int row = 0; row < predictor.length; row++) {
      if (accepted[level[row]]) {
        predictor[row] = other.predictor[row];
        densities[row] = other.densities[row];
        residuals[row] = other.residuals[row];
        variances[row] = other.variances[row];
      }
    }
  }

  /** Adds one sample to the sums over rows. */
  void count(MixedChains.Sums sums) {
    for (int row = 0; row < predictor.length; row++) {
      sums.residuals()[row] += residuals[row];
      sums.variances()[row] += variances[row];
    }
    for (int row = 0; row < sums.dispersions().length; row++) {
      if (trials[row] > 0) {
        sums.dispersions()[row] +=
            law.dispersionScore(counts[row], law.rate(RowLaw.mean(predictor[row])))
                - law.saturatedScore(counts[row]);
      }
    }
  }
}
