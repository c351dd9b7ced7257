package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.mcprox.penalty.internal.CoordinatePenalty;
import org.mcprox.solver.internal.Vectors;

/** A quadratic too large for a matrix, whose terms are taken to be independent. */
final class SeparateQuadratic implements Quadratic {
  private final Expansion expansion;
  private final double[] variances;
  private final double[] estimates;
  private final boolean[] in;

  SeparateQuadratic(Expansion expansion, Expansion.SeparateTerms metric, IntPredicate isIn) {
    this.expansion = expansion;
    variances = metric.termVariances();
    estimates = minimum(CoordinatePenalty.NONE);
    in = new boolean[estimates.length];
    for (int i = 0; i < in.length; i++) {
      in[i] = isIn.test(i);
    }
  }

  @Override
  public int[] terms() {
    return Vectors.range(variances.length);
  }

  @Override
  public boolean isIn(int term) {
    return in[term];
  }

  @Override
  public double entry(int term, int other) {
    return term != other ? 0 : in[term] ? -variances[term] : 1 / variances[term];
  }

  @Override
  public double slope(int term) {
    return in[term] ? estimates[term] : estimates[term] / variances[term];
  }

  @Override
  public double leastPivot(int term) {
    return 0;
  }

  @Override
  public boolean isCoupled() {
    return false;
  }

  @Override
  public void flip(int term) {
    in[term] = !in[term];
  }

  @Override
  public double[] valuesAfter(int[] flips) {
    boolean[] after = in.clone();
    Arrays.stream(flips).forEach(term -> after[term] = !after[term]);
    return minimum(
        term -> term < variances.length && !after[term] ? CoordinatePenalty.OUT_OF_REACH : 0);
  }

  private double[] minimum(CoordinatePenalty penalty) {
    double[] point = expansion.point().values();
    return expansion.metric().minimize(point, expansion.gradient(), penalty, point, 0);
  }
}
