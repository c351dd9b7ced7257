package org.mcprox.mixed.internal.family;

import java.io.Serial;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.Family;

/** Counts whose variance is their mean, with the log link. */
class Poisson implements Distribution {
  @Serial private static final long serialVersionUID = 1;

  @Override
  public Family family() {
    return Family.POISSON;
  }

  @Override
  public String title() {
    return "Poisson";
  }

  @Override
  public String scale() {
    return "log mean";
  }

  @Override
  public RowLaw law(double tau) {
    return RowLaw.POISSON;
  }

  @Override
  public DoubleFunction<Constant> constant(int[] counts, int[] trials) {
    Constant constant =
        new Constant(
            -Arrays.stream(counts)
                .filter(count -> count > 1)
                .mapToDouble(count -> LogGamma.value(count + 1.0))
                .sum(),
            0,
            0);
    return tau -> constant;
  }

  @Override
  public double mean(double predictor, double sd) {
    return StrictMath.exp(predictor + sd * sd / 2);
  }

  @Override
  public double cumulative(int count, int trials, double predictor, double tau) {
    return RegularizedGamma.Q.value(count + 1.0, RowLaw.mean(predictor));
  }
}
