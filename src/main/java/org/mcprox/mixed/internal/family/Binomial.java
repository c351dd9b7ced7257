package org.mcprox.mixed.internal.family;

import java.io.Serial;
import java.util.function.DoubleFunction;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.internal.Logistic;
import org.mcprox.mixed.Family;

/** Successes out of some trials, with the logit link. */
final class Binomial implements Distribution {
  @Serial private static final long serialVersionUID = 1;

  @Override
  public Family family() {
    return Family.BINOMIAL;
  }

  @Override
  public String title() {
    return "Logistic";
  }

  @Override
  public String scale() {
    return "log odds";
  }

  @Override
  public RowLaw law(double tau) {
    return RowLaw.BINOMIAL;
  }

  @Override
  public DoubleFunction<Constant> constant(int[] counts, int[] trials) {
    double sum = 0;
    for (int row = 0; row < trials.length; row++) {
      if (counts[row] > 0 && counts[row] < trials[row]) {
        sum +=
            LogGamma.value(trials[row] + 1.0)
                - LogGamma.value(counts[row] + 1.0)
                - LogGamma.value(trials[row] - counts[row] + 1.0);
      }
    }
    Constant constant = new Constant(sum, 0, 0);
    return tau -> constant;
  }

  /**
   * By the trapezoid rule, whose step must be short beside both the normal's width and the curve's.
   */
  @Override
  public double mean(double predictor, double sd) {
    if (!(sd > 0)) {
      return Logistic.of(predictor + sd);
    }
    double step = Math.max(1e-3, 0.6 / Math.max(1, sd));
    int reach = (int) (9 / step);
    double sum = 0;
    double total = 0;
    for (int node = -reach; node <= reach; node++) {
      double weight = Math.exp(-node * step * node * step / 2);
      sum += weight * Logistic.of(predictor + sd * node * step);
      total += weight;
    }
    return sum / total;
  }

  @Override
  public double cumulative(int count, int trials, double predictor, double tau) {
    return RegularizedBeta.complement(Logistic.of(predictor), count + 1.0, trials - count);
  }
}
