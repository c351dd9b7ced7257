package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.mcprox.internal.Stops;
import org.mcprox.solver.internal.DenseMetric;
import org.mcprox.solver.internal.Vectors;

/** A quadratic with a full matrix, of which the lower triangle is kept. */
final class SweptQuadratic implements Quadratic {
  private static final double ALIASED = 1e-9;

  private final double[][] lower;
  private final double[] slopes;
  private final double[] leastPivots;
  private final boolean[] in;
  private final int[] terms;

  /** A coordinate that is no term and cannot be swept in keeps its value. */
  private final double[] held;

  SweptQuadratic(Expansion expansion, DenseMetric metric, IntPredicate isTerm, IntPredicate isIn) {
    double[] point = expansion.point().values();
    int size = point.length;
    lower = new double[size][];
    Arrays.setAll(lower, i -> Arrays.copyOf(metric.matrix()[i], i + 1));
    slopes = Vectors.minus(metric.times(point), expansion.gradient());
    leastPivots = Arrays.stream(metric.diagonal()).map(curvature -> ALIASED * curvature).toArray();
    in = new boolean[size];
    held = new double[size];
    int[] others = IntStream.range(0, size).filter(isTerm.negate()).toArray();
    int[] inside = IntStream.range(0, size).filter(isTerm.and(isIn)).toArray();
    for (int[] group : List.of(others, inside)) {
      for (int i : group) {

        if (lower[i][i] > leastPivots[i]) {
          flip(i);
        } else if (!isTerm.test(i)) {
          held[i] = point[i];
          Vectors.add(slopes, -point[i], row(i));
        }
      }
    }
    terms = IntStream.range(0, size).filter(isTerm).toArray();
    forgetCorrelations(3 * expansion.blur());
  }

  /**
   * Among thousands of correlations that are only noise, a search would find gains that are too.
   */
  private void forgetCorrelations(double least) {
    for (int i = 0; least > 0 && i < terms.length; i++) {
      double[] row = lower[terms[i]];
      for (int j = 0; j < i; j++) {
        double entry = row[terms[j]];
        row[terms[j]] =
            entry * entry < least * least * Math.abs(row[terms[i]] * lower[terms[j]][terms[j]])
                ? 0
                : entry;
      }
    }
  }

  @Override
  public int[] terms() {
    return terms;
  }

  @Override
  public boolean isIn(int term) {
    return in[term];
  }

  @Override
  public double entry(int term, int other) {
    return term < other ? lower[other][term] : lower[term][other];
  }

  @Override
  public double slope(int term) {
    return slopes[term];
  }

  @Override
  public double leastPivot(int term) {
    return leastPivots[term];
  }

  @Override
  public boolean isCoupled() {
    return true;
  }

  @Override
  public void flip(int term) {
    Stops.check();
    double[] row = row(term);
    double pivot = row[term];
    double slope = slopes[term];
    for (int i = 0; i < lower.length; i++) {
      Vectors.add(lower[i], -row[i] / pivot, row);
    }
    Vectors.add(slopes, -slope / pivot, row);
    double scale = 1 / Math.abs(pivot);
    for (int i = 0; i < lower.length; i++) {
      lower[Math.max(i, term)][Math.min(i, term)] = row[i] * scale;
    }
    lower[term][term] = -1 / pivot;
    slopes[term] = slope * scale;
    in[term] = !in[term];
  }

  @Override
  public double[] valuesAfter(int[] flips) {
    double[][] rows = Arrays.stream(flips).mapToObj(this::row).toArray(double[][]::new);
    double[] values = slopes.clone();
    boolean[] after = in.clone();
    for (int k = 0; k < flips.length; k++) {
      int term = flips[k];
      double pivot = rows[k][term];
      for (int later = k + 1; later <= flips.length; later++) {
        double[] target = later < flips.length ? rows[later] : values;
        double own = target[term];
        Vectors.add(target, -own / pivot, rows[k]);
        target[term] = own / Math.abs(pivot);
      }
      after[term] = !after[term];
    }
    Arrays.setAll(values, i -> after[i] ? values[i] : held[i]);
    return values;
  }

  private double[] row(int term) {
    double[] row = Arrays.copyOf(lower[term], lower.length);
    for (int i = term + 1; i < row.length; i++) {
      row[i] = lower[i][term];
    }
    return row;
  }
}
