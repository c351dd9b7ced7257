package org.mcprox.mixed.internal.exact;

import java.util.stream.IntStream;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.internal.MixedData;

/**
 * A group's rows along a line of equally spaced nodes, where they are not all binary. Log densities
 * are measured from the mode, since those of large counts differ only in their last digits. One
 * thread's scratch.
 */
final class CountLine {
  /**
   * From this count on, a log density is measured from its highest, or its rounding would outweigh
   * a step's gain.
   */
  private static final int LARGE = 10_000;

  private final Integrand rows;

  /** At the mode, under the {@link RowLaw}: c, and 1 - a c. */
  private double[] rates = new double[0];

  private double[] rests = new double[0];

  /** Each mean over that at the mode, and the same less 1; and one step's factor less 1. */
  private double[] growth = new double[0];

  private double[] excess = new double[0];
  private double[] pace = new double[0];

  CountLine(Integrand rows) {
    this.rows = rows;
  }

  /**
   * Takes the present mode for the origin, and returns the rows' log density there, less {@link
   * #leftOut}.
   */
  double centre() {
    if (rates.length < rows.size) {
      rates = new double[rows.size];
      rests = new double[rows.size];
      growth = new double[rows.size];
      excess = new double[rows.size];
      pace = new double[rows.size];
    }
    double height = 0;
    for (int i = 0; i < rows.size; i++) {
      double eta = rows.predictor(i, rows.mode);
      double mean = RowLaw.mean(eta);
      rests[i] = 1 / (1 + rows.law.saturation() * mean);
      rates[i] = mean * rests[i];
      height +=
          isLarge(rows.law, rows.successes[i], rows.trials[i])
              ? belowSaturated(rows.law, rows.successes[i], rows.trials[i], eta)
              : rows.law.logDensity(rows.successes[i], rows.trials[i], eta, mean);
    }
    return height;
  }

  /**
   * Goes to u, to walk on by these changes of the predictors. Returns the log density's linear
   * part.
   */
  double anchor(double[] u, double[] change, int direction) {
    double linear = 0;
    double lastDistance = Double.NaN;
    for (int i = 0; i < rows.size; i++) {
      double distance = rows.distance(i, u);
      linear += rows.successes[i] * distance;
      boolean alike = distance == lastDistance && change[i] == change[i - 1];
      growth[i] = alike ? growth[i - 1] : Math.exp(distance);
      excess[i] = alike ? excess[i - 1] : lessOne(distance, growth[i]);
      pace[i] =
          i > 0 && change[i] == change[i - 1]
              ? pace[i - 1]
              : lessOne(direction * change[i], Math.exp(direction * change[i]));
      lastDistance = distance;
    }
    return linear;
  }

  /** Writes the rates here, moves one step on, and returns the rest of the log density. */
  double next(double[] into) {
    double saturation = rows.law.saturation();
    double height = 0;
    for (int i = 0; i < rows.size; i++) {
      if (saturation == 0) {
        into[i] = rates[i] * growth[i];
        height -= rates[i] * excess[i];
      } else {
        double share = saturation * rates[i];
        double ratio = rests[i] + share * growth[i];
        into[i] = rates[i] * growth[i] / ratio;
        height -=
            rows.sizes[i]
                / saturation
                * (ratio > 0.5 ? PortableMath.log1p(share * excess[i]) : PortableMath.log(ratio));
      }
      excess[i] += growth[i] * pace[i];
      growth[i] += growth[i] * pace[i];
    }
    return height;
  }

  /** The highest log densities of the large rows, which no theta changes. */
  static double leftOut(MixedData data) {
    RowLaw law = data.family().law(0);
    int[] counts = data.successes();
    int[] trials = data.trials();
    return IntStream.range(0, counts.length)
        .filter(row -> isLarge(law, counts[row], trials[row]))
        .mapToDouble(
            row ->
                law.logDensity(counts[row], trials[row], saturated(law, counts[row], trials[row])))
        .sum();
  }

  private static boolean isLarge(RowLaw law, int count, int trials) {
    return count >= LARGE && !law.dispersed() && trials > law.saturation() * count;
  }

  private static double saturated(RowLaw law, int count, int trials) {
    return Math.log(count / (trials - law.saturation() * count));
  }

  private static double belowSaturated(RowLaw law, int count, int trials, double eta) {
    double distance = eta - saturated(law, count, trials);
    double rise = count * Math.expm1(distance);
    return count * distance - (law.isBinomial() ? trials * Math.log1p(rise / trials) : rise);
  }

  private static double lessOne(double x, double exponential) {
    return Math.abs(x) > 0.01
        ? exponential - 1
        : x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6)))));
  }
}
