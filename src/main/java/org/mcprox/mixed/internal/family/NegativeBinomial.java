package org.mcprox.mixed.internal.family;

import java.io.Serial;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.Family;

/**
 * Counts of variance m + a m^2, with a = tau^2 and the log link. A count y adds the sum of log(1 +
 * a j) over j below y to Poisson's constant. Written so, and not with gamma functions, it is exact
 * as a nears 0.
 */
final class NegativeBinomial extends Poisson {
  /** Terms are added one by one up to here, and from then on by the Euler-Maclaurin formula. */
  private static final int DIRECT = 32;

  @Serial private static final long serialVersionUID = 1;

  @Override
  public Family family() {
    return Family.NEGBIN;
  }

  @Override
  public String title() {
    return "Negative binomial";
  }

  @Override
  public RowLaw law(double tau) {
    return new RowLaw(tau * tau, true);
  }

  @Override
  public DoubleFunction<Constant> constant(int[] counts, int[] trials) {
    double factorials = super.constant(counts, trials).apply(0).value();
    int[] large = Arrays.stream(counts).filter(count -> count > DIRECT).toArray();
    int[] above = new int[DIRECT];
    for (int count : counts) {
      for (int j = 0; j < Math.min(count, DIRECT); j++) {
        above[j]++;
      }
    }
    return tau -> {
      RowLaw law = law(tau);
      double[] sums = new double[3];
      for (int j = 1; j < DIRECT; j++) {
        sums[0] += above[j] * PortableMath.log1p(law.saturation() * j);
        sums[1] += above[j] * law.rate(j);
        sums[2] -= above[j] * law.rate(j) * law.rate(j);
      }
      addPrimitive(law, DIRECT, -large.length, sums);
      for (int count : large) {
        addPrimitive(law, count, 1, sums);
      }
      return new Constant(
          factorials + sums[0], 2 * tau * sums[1], 2 * sums[1] + 4 * tau * tau * sums[2]);
    };
  }

  @Override
  public double cumulative(int count, int trials, double predictor, double tau) {
    double excess = tau * tau * RowLaw.mean(predictor);
    return excess < 1e-9
        ? super.cumulative(count, trials, predictor, tau)
        : RegularizedBeta.complement(excess / (1 + excess), count + 1.0, 1 / (tau * tau));
  }

  /** Adds a multiple of the formula's value at one end, and of its two derivatives in a. */
  private static void addPrimitive(RowLaw law, int end, double times, double[] sums) {
    double a = law.saturation();
    double log = PortableMath.log1p(a * end);
    double rest = 1 / (1 + a * end);
    double rate = end * rest;
    double q = a * rest;
    double score = law.saturatedScore(end);
    double integral =
        a * end < 1 ? a * (1 + a * end) * (score + end * rate) : (end + 1 / a) * log - end;
    sums[0] += times * (integral - log / 2 + q / 12 - q * q * q / 360);
    sums[1] += times * (-score - rate / 2 + rest * rest * (1.0 / 12 - q * q / 120));
    sums[2] +=
        times
            * (-law.dispersionBend(end, rate)
                + rate * rate / 2
                - rest * rest * (rate / 6 + q * (rest * rest - q * rate) / 60));
  }
}
