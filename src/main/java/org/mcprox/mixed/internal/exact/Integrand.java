package org.mcprox.mixed.internal.exact;

import java.util.Arrays;
import org.mcprox.backend.internal.RowLaw;
import org.mcprox.mixed.internal.MixedData;

/** One group's log density of (y, u) as a function of u, and its peak. One thread's scratch. */
final class Integrand {
  private static final int MAX_STEPS = 100;

  final int width;
  int size;
  private double[] fixed = new double[0];

  /** The fixed part of each predictor, and that of any outer effect. */
  private double[] offset = new double[0];

  int[] successes = new int[0];
  int[] trials = new int[0];
  RowLaw law = RowLaw.BINOMIAL;
  double tau;

  /** Each row's n under the law. */
  double[] sizes = new double[0];

  /** Whether every row is one binomial trial. */
  boolean binary;

  /** The derivative of each row's predictor in each u: [effect][row]. */
  final double[][] slope;

  final double[] mode;

  /** The lower Cholesky factor of the curvature at the mode, row by row. */
  private final double[] curvature;

  private final double[] gradient;
  private final double[] step;
  private final double[] trial;

  /** For so many effects of the group's own, and so many in all: any more is the outer one. */
  Integrand(int width, int effects) {
    this.width = width;
    slope = new double[effects][0];
    mode = new double[width];
    curvature = new double[width * width];
    gradient = new double[width];
    step = new double[width];
    trial = new double[width];
  }

  /** Gathers a group's rows, given the fixed part of the predictor. */
  void load(MixedData data, Groups groups, int group, double[] predictor, double[] theta) {
    size = groups.size(group);
    law = data.law(theta);
    tau = data.tau(theta);
    binary = law.isBinomial();
    if (offset.length < size) {
      offset = new double[size];
      fixed = new double[size];
      successes = new int[size];
      trials = new int[size];
      sizes = new double[size];
      Arrays.setAll(slope, effect -> new double[size]);
    }
    for (int i = 0; i < size; i++) {
      int row = groups.row[groups.start[group] + i];
      fixed[i] = predictor[row];
      successes[i] = data.successes()[row];
      trials[i] = data.trials()[row];
      sizes[i] = law.size(successes[i], trials[i]);
      binary &= trials[i] == 1;
      for (double[] each : slope) {
        each[i] = 0;
      }
      for (int entry = 0; entry < groups.entryRow.length; entry++) {
        slope[groups.entryColumn[entry]][i] +=
            groups.loadings[groups.entryRow[entry]][row] * theta[data.fixed() + entry];
      }
    }
  }

  double residual(int i, double rate) {
    return successes[i] - sizes[i] * rate;
  }

  double variance(int i, double rate) {
    return sizes[i] * rate * (1 - law.saturation() * rate);
  }

  double[] outerSlope() {
    return slope[width];
  }

  /** Sets the value of the outer effect, if there is one. */
  void hold(double outer) {
    for (int i = 0; i < size; i++) {
      offset[i] = slope.length > width ? fixed[i] + outer * slope[width][i] : fixed[i];
    }
  }

  /** A row's predictor at u less that at the mode. */
  double distance(int i, double[] u) {
    double sum = 0;
    for (int effect = 0; effect < width; effect++) {
      sum += slope[effect][i] * (u[effect] - mode[effect]);
    }
    return sum;
  }

  double predictor(int i, double[] u) {
    double eta = offset[i];
    for (int effect = 0; effect < width; effect++) {
      eta += slope[effect][i] * u[effect];
    }
    return eta;
  }

  /** Newton's method with halving. The rule needs the peak only roughly. */
  void findMode() {
    Arrays.fill(mode, 0);
    double height = expand(mode);
    for (int steps = 0; steps < MAX_STEPS; steps++) {
      double gain = 0;
      for (int a = 0; a < width; a++) {
        step[a] = gradient[a];
        for (int b = 0; b < a; b++) {
          step[a] -= curvature[a * width + b] * step[b];
        }
        step[a] /= curvature[a * width + a];
        gain += step[a] * step[a];
      }
      if (!(gain > 0.01)) {
        return;
      }
      unwhiten(step);
      double before = height;
      double length = 1;
      do {
        for (int a = 0; a < width; a++) {
          trial[a] = mode[a] + length * step[a];
        }
        height = expand(trial);
        length /= 2;
      } while (!(height >= before + 0.2 * length * gain) && length > 1e-12);
      System.arraycopy(trial, 0, mode, 0, width);
    }
  }

  /** Turns a vector in units of the peak's width into a change of u. */
  void unwhiten(double[] vector) {
    for (int a = width - 1; a >= 0; a--) {
      for (int b = a + 1; b < width; b++) {
        vector[a] -= curvature[b * width + a] * vector[b];
      }
      vector[a] /= curvature[a * width + a];
    }
  }

  /** The log density at u; leaves its gradient and factored curvature behind. */
  private double expand(double[] u) {
    double height = 0;
    Arrays.fill(curvature, 0);
    for (int a = 0; a < width; a++) {
      height -= u[a] * u[a] / 2;
      gradient[a] = -u[a];
      curvature[a * width + a] = 1;
    }
    for (int i = 0; i < size; i++) {
      double eta = predictor(i, u);
      double mean = RowLaw.mean(eta);
      double residual = law.residual(successes[i], trials[i], mean);
      double variance = law.variance(successes[i], trials[i], mean);
      height += law.logDensity(successes[i], trials[i], eta, mean);
      for (int a = 0; a < width; a++) {
        gradient[a] += residual * slope[a][i];
        for (int b = 0; b <= a; b++) {
          curvature[a * width + b] += variance * slope[a][i] * slope[b][i];
        }
      }
    }
    for (int a = 0; a < width; a++) {
      for (int b = 0; b <= a; b++) {
        double rest = curvature[a * width + b];
        for (int c = 0; c < b; c++) {
          rest -= curvature[a * width + c] * curvature[b * width + c];
        }
        curvature[a * width + b] =
            a == b ? Math.sqrt(Math.max(rest, 1)) : rest / curvature[b * width + b];
      }
    }
    return height;
  }
}
