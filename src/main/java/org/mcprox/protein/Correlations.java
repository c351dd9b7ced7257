package org.mcprox.protein;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Pairs;

/**
 * Connected correlations, f(a, b) - f(a) f(b), of the data and of the model, at the same pairs of
 * states. They are those of an evenly spaced sample of the pairs of sites.
 */
public final class Correlations {
  private static final int MOST_CELLS = 1 << 17;

  private final double[] data;
  private final double[] model;
  private final int samples;
  private final boolean fresh;

  /** Gives the frequencies of one pair of sites. */
  @FunctionalInterface
  private interface PairShares {
    void fill(int low, int high, double[] shares);
  }

  private Correlations(Frequencies observed, PairShares fitted, int samples, boolean fresh) {
    this.samples = samples;
    this.fresh = fresh;
    data = connected(observed, sharesIn(observed.pairs()));
    model = connected(observed, fitted);
  }

  /** With the model's exact frequencies of pairs. */
  static Correlations exact(Frequencies observed, float[] pairs) {
    return new Correlations(observed, sharesIn(pairs), 0, false);
  }

  /** With the model's chains, as [site][chain]. */
  static Correlations sampled(Frequencies observed, byte[] states, boolean fresh) {
    int chains = states.length / observed.sites();
    int q = observed.states();
    PairShares counted =
        (low, high, shares) -> {
          Arrays.fill(shares, 0);
          for (int chain = 0; chain < chains; chain++) {
            shares[states[low * chains + chain] * q + states[high * chains + chain]] +=
                1.0 / chains;
          }
        };
    return new Correlations(observed, counted, chains, fresh);
  }

  public double[] data() {
    return data.clone();
  }

  public double[] model() {
    return model.clone();
  }

  /** The sequences that the model's side comes from, whose noise caps the Pearson; 0 if exact. */
  public int samples() {
    return samples;
  }

  /** Whether those came from fresh starts, and are not the chains that were fitted. */
  public boolean fromFreshStarts() {
    return fresh;
  }

  /** The Pearson correlation of the two; NaN if either is constant. */
  public double pearson() {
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

  private static PairShares sharesIn(float[] pairs) {
    return (low, high, shares) ->
        Arrays.setAll(shares, cell -> pairs[Pairs.index(low, high) * shares.length + cell]);
  }

  private static double[] connected(Frequencies shape, PairShares source) {
    int q = shape.states();
    int all = Pairs.count(shape.sites());
    int count = Math.min(all, MOST_CELLS / (q * q));
    Pairs pairs =
        Pairs.at(IntStream.range(0, count).map(k -> (int) ((k + 0.5) * all / count)).toArray());
    double[] result = new double[count * q * q];
    double[] shares = new double[q * q];
    for (int k = 0; k < count; k++) {
      source.fill(pairs.low()[k], pairs.high()[k], shares);
      double[] rows = new double[q];
      double[] columns = new double[q];
      for (int cell = 0; cell < shares.length; cell++) {
        rows[cell / q] += shares[cell];
        columns[cell % q] += shares[cell];
      }
      for (int cell = 0; cell < shares.length; cell++) {
        result[k * shares.length + cell] = shares[cell] - rows[cell / q] * columns[cell % q];
      }
    }
    return result;
  }
}
