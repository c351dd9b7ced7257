package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.solver.internal.Vectors;

/**
 * Flips one term, and then again and again the best of those that the flips so far have made more
 * attractive, uphill if need be (Kernighan and Lin, 1970). It finds long swaps.
 */
final class Chain {
  private static final int LONGEST = 24;

  /** A term joins only if the chain has lowered its cost by this much. */
  private static final double AFFECTED = 0.5;

  /** The weight of that lowering in the choice, so that a chain follows its own consequences. */
  private static final double PULL = 0.5;

  /** A chain starts only at a term whose flip costs less than this share of the price. */
  private static final double SEED = 0.7;

  /** A chain that has climbed this many prices will not come down. */
  private static final double HOPELESS = 1.5;

  private final Landscape landscape;
  private final Quadratic quadratic;
  private final int[] terms;
  private final double[] firstPivots;
  private final double[] firstSlopes;
  private final double[] owns;
  private final double[] alone;
  private final double[] @Nullable [] rows;
  private final double price;

  /** Among these terms, as the landscape stands. */
  Chain(Landscape landscape, int[] terms) {
    this.landscape = landscape;
    this.terms = terms;
    quadratic = landscape.quadratic;
    price = landscape.price();
    firstPivots = new double[terms.length];
    firstSlopes = new double[terms.length];
    owns = new double[terms.length];
    alone = new double[terms.length];
    for (int i = 0; i < terms.length; i++) {
      firstPivots[i] = quadratic.entry(terms[i], terms[i]);
      firstSlopes[i] = quadratic.slope(terms[i]);
      owns[i] = landscape.own(terms[i]) + (quadratic.isIn(terms[i]) ? -price : price);
      alone[i] =
          landscape.canFlip(terms[i], firstPivots[i])
              ? owns[i] - firstSlopes[i] * firstSlopes[i] / firstPivots[i]
              : price;
    }
    rows = new double[terms.length][];
  }

  /** Whether the term at this place is near enough to the price to start a chain. */
  boolean isSeed(int at) {
    return alone[at] < SEED * price;
  }

  /** The best beginning of the chain from the term at this place, which may be that term alone. */
  int[] from(int seed) {
    double[] pivots = firstPivots.clone();
    double[] slopes = firstSlopes.clone();
    double[] bars = alone.clone();
    double[] changes = new double[terms.length];
    double[][] made = new double[LONGEST][];
    int[] chosen = new int[LONGEST];
    double sum = 0;
    double lowest = Double.POSITIVE_INFINITY;
    int length = 0;
    int next = landscape.canFlip(terms[seed], pivots[seed]) ? seed : -1;
    for (int depth = 0; depth < LONGEST && next >= 0; depth++) {
      int at = next;
      sum += owns[at] - slopes[at] * slopes[at] / pivots[at];
      if (depth > 0 && sum > HOPELESS * price) {
        break;
      }
      chosen[depth] = at;
      length = sum < lowest ? depth + 1 : length;
      lowest = Math.min(lowest, sum);
      double[] row = row(at).clone();
      Vectors.subtractRows(row, 0, made, 0, depth, k -> made[k][at] / made[k][chosen[k]]);
      made[depth] = row;
      bars[at] = Double.NEGATIVE_INFINITY;
      next = eliminate(row, at, pivots, slopes, bars, changes);
    }
    return Arrays.stream(chosen, 0, length).map(i -> terms[i]).toArray();
  }

  private synchronized double[] row(int at) {
    double[] row = rows[at];
    if (row == null) {
      row = new double[terms.length];
      for (int i = 0; i < row.length; i++) {
        row[i] = quadratic.entry(terms[at], terms[i]);
      }
      rows[at] = row;
    }
    return row;
  }

  /** Makes a flip, and returns the best next one, or -1. */
  private int eliminate(
      double[] row, int at, double[] pivots, double[] slopes, double[] bars, double[] changes) {
    double inverse = 1 / pivots[at];
    Vectors.add(slopes, -slopes[at] * inverse, row);
    update(row, inverse, pivots, slopes, changes);
    int best = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int i = 0; i < row.length; i++) {
      if (changes[i] < bars[i] - AFFECTED) {
        double score = changes[i] - PULL * (bars[i] - changes[i]);
        if (score < least && landscape.canFlip(terms[i], pivots[i])) {
          least = score;
          best = i;
        }
      }
    }
    return best;
  }

  /** A loop of its own, which the compiler turns into vector code. */
  private void update(
      double[] row, double inverse, double[] pivots, double[] slopes, double[] changes) {
    for (int i = 0; i < row.length; i++) {
      pivots[i] -= row[i] * row[i] * inverse;
      changes[i] = owns[i] - slopes[i] * slopes[i] / pivots[i];
    }
  }
}
