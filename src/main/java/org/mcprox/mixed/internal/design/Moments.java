package org.mcprox.mixed.internal.design;

/**
 * A column's mean and population standard deviation, each row counted once for each trial.
 *
 * @param sd exactly 0 if the column is constant
 */
public record Moments(double mean, double sd) {
  public static Moments of(double[] column, int[] trials) {
    int first = 0;
    while (first < trials.length - 1 && trials[first] == 0) {
      first++;
    }
    // Measured from a value of its own, a column far from zero loses no digits.
    double origin = column[first];
    double total = 0;
    double sum = 0;
    double squares = 0;
    for (int row = first; row < column.length; row++) {
      double gap = column[row] - origin;
      total += trials[row];
      sum += trials[row] * gap;
      squares += trials[row] * gap * gap;
    }
    double shift = sum / total;
    return new Moments(origin + shift, Math.sqrt(Math.max(0, squares / total - shift * shift)));
  }

  /** The root mean square. */
  public double size() {
    return Math.hypot(mean, sd);
  }

  /** Whether the column takes one value in all the rows that have trials. */
  static boolean isConstant(double[] column, int[] trials) {
    double seen = Double.NaN;
    for (int row = 0; row < column.length; row++) {
      if (trials[row] > 0) {
        if (!Double.isNaN(seen) && column[row] != seen) {
          return false;
        }
        seen = column[row];
      }
    }
    return true;
  }
}
