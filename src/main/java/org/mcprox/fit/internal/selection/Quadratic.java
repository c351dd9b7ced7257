package org.mcprox.fit.internal.selection;

/**
 * A quadratic deviance at its minimum over the terms that are in, held as a swept matrix
 * (Goodnight, 1979). Flipping a set F of terms in or out changes it by -b' inverse(A) b, where A
 * and b are the entries and slopes of F. Terms are named by their position in the expansion.
 */
interface Quadratic {
  /** The positions that may be flipped. */
  int[] terms();

  boolean isIn(int term);

  /** On the diagonal, an outsider's curvature that is left, or minus an insider's variance. */
  double entry(int term, int other);

  /** An outsider's score, or an insider's estimate. */
  double slope(int term);

  /** A curvature below this shows that the term is aliased with those that are in. */
  double leastPivot(int term);

  /** Whether flipping one term changes anything for another. */
  boolean isCoupled();

  void flip(int term);

  /** Every coordinate at the minimum after these flips, which are not made. */
  double[] valuesAfter(int[] flips);
}
