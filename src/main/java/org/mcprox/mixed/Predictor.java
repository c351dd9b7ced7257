package org.mcprox.mixed;

import java.util.Arrays;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.mixed.internal.design.Frame;
import org.mcprox.mixed.internal.family.Distribution;
import org.mcprox.solver.internal.Vectors;

/** Builds up each row's linear predictor, and the variance that unknown effects add to it. */
final class Predictor {
  private final double[] mean;
  private final double[] variance;
  private final boolean[] averaged;

  Predictor(int rows) {
    mean = new double[rows];
    variance = new double[rows];
    averaged = new boolean[rows];
  }

  void add(double coefficient, double[] column) {
    Vectors.add(mean, coefficient, column);
  }

  /** Adds a grouping factor's effects. */
  void add(RandomEffects term, Frame frame) {
    int[] level = term.grouping().match(frame, mean.length);
    double[][] loadings =
        term.grouping().effects().stream().map(frame::values).toArray(double[][]::new);
    for (int row = 0; row < mean.length; row++) {
      boolean known = level[row] >= 0 && term.isKnown();
      averaged[row] |= !known;
      for (int a = 0; a < loadings.length; a++) {
        mean[row] += known ? loadings[a][row] * term.conditionalMean(level[row], a) : 0;
        for (int b = 0; b < loadings.length && !known; b++) {
          variance[row] += loadings[a][row] * term.covariance(a, b) * loadings[b][row];
        }
      }
    }
  }

  /** Adds a matrix's effects; those of columns past the fitted ones are new. */
  void add(RandomEffects term, RandomTerm.General z) {
    for (int level = 0; level < z.levels(); level++) {
      boolean known = level < term.grouping().levels().size() && term.isKnown();
      for (int at = z.start()[level]; at < z.start()[level + 1]; at++) {
        int row = z.row()[at];
        double loading = z.value()[at];
        averaged[row] |= !known;
        mean[row] += known ? loading * term.conditionalMean(level, 0) : 0;
        variance[row] += known ? 0 : loading * loading * term.covariance(0, 0);
      }
    }
  }

  MixedPrediction finish(Distribution family) {
    double[] means = new double[mean.length];
    Arrays.setAll(means, row -> family.mean(mean[row], Math.sqrt(Math.max(0, variance[row]))));
    return new MixedPrediction(means, averaged, family.isCount());
  }
}
