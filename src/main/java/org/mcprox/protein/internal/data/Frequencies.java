package org.mcprox.protein.internal.data;

import java.util.Arrays;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;
import org.mcprox.protein.internal.alignment.CodedAlignment;

/**
 * The weighted shares of an alignment's sequences with each state, and with each pair of states.
 *
 * @param singles [site][state]
 * @param pairs [pair][state of low][state of high]
 * @param effective the sum of the weights
 */
@SuppressWarnings("ArrayRecordComponent")
public record Frequencies(int sites, int states, float[] singles, float[] pairs, double effective) {
  public static Frequencies of(CodedAlignment alignment, double[] weights, Workers workers) {
    int sites = alignment.length();
    int q = alignment.alphabet().size();
    Frequencies result =
        new Frequencies(
            sites,
            q,
            new float[sites * q],
            new float[Pairs.count(sites) * q * q],
            Arrays.stream(weights).sum());
    workers.forEach(
        sites, (index, worker) -> result.count(alignment.states(), weights, sites - 1 - index));
    return result;
  }

  private void count(byte[] data, double[] weights, int high) {
    double[] sums = new double[states * states];
    for (int low = 0; low <= high; low++) {
      tally(data, weights, low * weights.length, high * weights.length, sums);
      if (low < high) {
        int from = Pairs.index(low, high) * sums.length;
        for (int cell = 0; cell < sums.length; cell++) {
          pairs[from + cell] = (float) (sums[cell] / effective);
        }
      }
    }
    for (int state = 0; state < states; state++) {
      singles[high * states + state] = (float) (sums[state * states + state] / effective);
    }
  }

  private void tally(byte[] data, double[] weights, int low, int high, double[] sums) {
    Arrays.fill(sums, 0);
    for (int index = 0; index < weights.length; index++) {
      sums[data[low + index] * states + data[high + index]] += weights[index];
    }
  }
}
