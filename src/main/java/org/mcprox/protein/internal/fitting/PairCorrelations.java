package org.mcprox.protein.internal.fitting;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.protein.internal.data.Frequencies;

/**
 * The connected correlations of the data and of the model, at evenly spaced pairs of sites.
 *
 * @param samples the chains that the model's come from; 0 if they are exact
 * @param fresh whether those chains came from fresh starts
 */
@SuppressWarnings("ArrayRecordComponent")
public record PairCorrelations(double[] data, double[] model, int samples, boolean fresh) {
  /** For a model that no chain has sampled. */
  static final PairCorrelations NONE = new PairCorrelations(new double[0], new double[0], 0, false);

  /** Enough to give the Pearson correlation its three printed digits, in a few milliseconds. */
  private static final int MOST_CELLS = 1 << 17;

  /** Gives the frequencies of one pair of sites. */
  @FunctionalInterface
  private interface PairShares {
    void fill(int low, int high, double[] shares);
  }

  /** With the model's exact frequencies of pairs. */
  static PairCorrelations exact(Frequencies observed, float[] pairs) {
    return of(observed, sharesIn(pairs), 0, false);
  }

  /** With the model's chains, as [site][chain]. */
  static PairCorrelations sampled(Frequencies observed, byte[] states, boolean fresh) {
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
    return of(observed, counted, chains, fresh);
  }

  private static PairCorrelations of(
      Frequencies observed, PairShares fitted, int samples, boolean fresh) {
    return new PairCorrelations(
        connected(observed, sharesIn(observed.pairs())),
        connected(observed, fitted),
        samples,
        fresh);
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
