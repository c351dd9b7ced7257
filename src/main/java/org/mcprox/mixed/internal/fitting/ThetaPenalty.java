package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.mcprox.mixed.internal.design.Moments;
import org.mcprox.penalty.Penalty;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.penalty.internal.TabulatedPenalty;

/** A penalty on the fixed effects, widened to all of theta: a number of each kind a coordinate. */
final class ThetaPenalty extends TabulatedPenalty {
  /** A normal prior with standard deviation 10 on each standardized coefficient. */
  static final double WEAK_RIDGE = 0.01;

  /** No penalty as yet. */
  ThetaPenalty(int dimension) {
    super(dimension);
  }

  /** Applies a penalty's coordinate i to coefficient {@code columns[i]} times its scale. */
  ThetaPenalty add(CoordinatePenalty penalty, int[] columns, IntToDoubleFunction scales) {
    penalty.checkDimension(columns.length);
    for (int i = 0; i < columns.length; i++) {
      set(columns[i], penalty, i, scales.applyAsDouble(columns[i]));
    }
    return this;
  }

  /** Adds the weak ridge to every coefficient that has no penalty but the intercept. */
  ThetaPenalty holdWeakly(Moments[] moments) {
    for (int j = 0; j < moments.length; j++) {
      ridges[j] = isFree(j) ? WEAK_RIDGE * moments[j].sd() * moments[j].sd() : ridges[j];
    }
    return this;
  }

  /** The paper's constraint, sigma at least 0. */
  void keepPositive(int coordinate) {
    lowers[coordinate] = 0;
  }

  boolean isFree(int coordinate) {
    return isQuadratic(coordinate) && ridges[coordinate] == 0;
  }

  /** This penalty, and another that acts on the given coordinates together. */
  Penalty and(Penalty joint, int[] columns) {
    return new Penalty() {
      @Override
      public double value(double[] theta) {
        return ThetaPenalty.this.value(theta) + joint.value(part(theta));
      }

      @Override
      public void prox(double[] theta, double step) {
        ThetaPenalty.this.prox(theta, step);
        double[] part = part(theta);
        joint.prox(part, step);
        for (int i = 0; i < part.length; i++) {
          theta[columns[i]] = part[i];
        }
      }

      private double[] part(double[] theta) {
        return Arrays.stream(columns).mapToDouble(j -> theta[j]).toArray();
      }
    };
  }
}
