package org.mcprox.network.internal.resampling;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;

/**
 * Draws of a table's people, as weights of its rows. A row whose weight is a count stands for so
 * many people.
 */
final class RowWeights {
  /** Each person is visited, so more would take too long. */
  private static final long MOST_PEOPLE = 100_000_000;

  private final int[] people;

  /** The weight of each of a row's people. */
  private final double[] each;

  final int total;

  RowWeights(NetworkData data) {
    boolean counts =
        IntStream.range(0, data.rows())
            .allMatch(row -> data.weight(row) == Math.rint(data.weight(row)));
    double unit = Observations.unitOf(data);
    people =
        IntStream.range(0, data.rows()).map(row -> counts ? (int) data.weight(row) : 1).toArray();
    each =
        IntStream.range(0, data.rows())
            .mapToDouble(row -> counts ? 1 : unit * data.weight(row))
            .toArray();
    if (Arrays.stream(people).asLongStream().sum() > MOST_PEOPLE) {
      throw new InputException(
          "The weights count more than " + MOST_PEOPLE + " rows, too many to resample.");
    }
    total = Arrays.stream(people).sum();
  }

  /** As many people as there are, with replacement. */
  double[] bootstrap(Deviates random) {
    int[] ends = people.clone();
    Arrays.parallelPrefix(ends, Integer::sum);
    double[] weights = new double[people.length];
    for (int draw = 0; draw < total; draw++) {
      int at = Arrays.binarySearch(ends, 1 + (int) (random.uniform() * total));
      int row = at < 0 ? -at - 1 : at;
      weights[row] += each[row];
    }
    return weights;
  }

  /** So many people, without replacement. */
  double[] subset(int size, Deviates random) {
    double[] weights = new double[people.length];
    for (int row = 0, wanted = size, left = total; row < people.length; row++) {
      for (int person = 0; person < people[row]; person++) {
        if (random.uniform() * left-- < wanted) {
          weights[row] += each[row];
          wanted--;
        }
      }
    }
    return weights;
  }

  /** The people of some rows. */
  double[] of(boolean[] rows) {
    return IntStream.range(0, people.length)
        .mapToDouble(row -> rows[row] ? people[row] * each[row] : 0)
        .toArray();
  }

  int count(boolean[] rows) {
    return IntStream.range(0, people.length).map(row -> rows[row] ? people[row] : 0).sum();
  }

  /** Everyone else. */
  double[] rest(double[] weights) {
    return IntStream.range(0, people.length)
        .mapToDouble(row -> people[row] * each[row] - weights[row])
        .toArray();
  }
}
