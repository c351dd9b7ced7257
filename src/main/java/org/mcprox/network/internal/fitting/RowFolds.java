package org.mcprox.network.internal.fitting;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;

/** Splits a table's rows at random, dealing out first those with the rarest states. */
final class RowFolds {
  private final Observations observations;
  private final List<Integer> order;
  private final int count;

  RowFolds(Observations observations, int count, long seed) {
    this.observations = observations;
    this.count = count;
    int rows = observations.data.rows();
    if (rows < 2 * count) {
      throw new InputException(
          "cross-validation needs at least " + 2 * count + " rows, and there are " + rows);
    }
    order = new ArrayList<>(IntStream.range(0, rows).boxed().toList());
    Collections.shuffle(order, new Random(seed));
    int[] rarest = IntStream.range(0, rows).map(this::rarestCell).toArray();
    order.sort(Comparator.comparingInt(row -> rarest[row]));
  }

  int[] rows(int fold, boolean inside) {
    return IntStream.range(0, order.size())
        .filter(i -> (i % count == fold) == inside)
        .map(order::get)
        .sorted()
        .toArray();
  }

  /** The position among the frequencies of the row's rarest state. */
  private int rarestCell(int row) {
    NetworkData data = observations.data;
    double[] frequencies = observations.frequencies;
    int rarest = -1;
    for (int site = 0; site < data.sites(); site++) {
      int cell = site * data.states() + data.state(site, row);
      if (!data.isMissing(site, row) && (rarest < 0 || frequencies[cell] < frequencies[rarest])) {
        rarest = cell;
      }
    }
    return rarest;
  }
}
