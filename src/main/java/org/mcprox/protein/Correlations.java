package org.mcprox.protein;

import org.mcprox.protein.internal.fitting.PairCorrelations;

/**
 * Connected correlations, f(a, b) - f(a) f(b), of the data and of the model, at the same pairs of
 * states. They are those of an evenly spaced sample of the pairs of sites.
 */
public final class Correlations {
  private final PairCorrelations pairs;

  Correlations(PairCorrelations pairs) {
    this.pairs = pairs;
  }

  public double[] data() {
    return pairs.data().clone();
  }

  public double[] model() {
    return pairs.model().clone();
  }

  /** The sequences that the model's side comes from, whose noise caps the Pearson; 0 if exact. */
  public int samples() {
    return pairs.samples();
  }

  /** Whether those came from fresh starts, and are not the chains that were fitted. */
  public boolean fromFreshStarts() {
    return pairs.fresh();
  }

  /** The Pearson correlation of the two; NaN if either is constant. */
  public double pearson() {
    double[] data = pairs.data();
    double[] model = pairs.model();
    double products = 0;
    double dataSquares = 0;
    double modelSquares = 0;
    // The connected correlations of a pair of sites sum to zero, so there is no mean to subtract.
    for (int at = 0; at < data.length; at++) {
      products += data[at] * model[at];
      dataSquares += data[at] * data[at];
      modelSquares += model[at] * model[at];
    }
    return products / Math.sqrt(dataSquares * modelSquares);
  }
}
