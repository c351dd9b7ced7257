package org.mcprox.network.internal.data;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Whether an edge of an ordinal network is infinite, by the cells of its table that occur. */
final class ScoredSeparation {
  private ScoredSeparation() {}

  static boolean holds(NetworkData data, int first, int second) {
    boolean swap = data.coding().isNominal(second);
    int down = swap ? second : first;
    int across = swap ? first : second;
    BitSet[] all = new BitSet[data.coding().labels(down).size()];
    Arrays.setAll(all, state -> new BitSet());
    BitSet columns = new BitSet();
    for (int row = 0; row < data.rows(); row++) {
      if (!data.isMissing(down, row) && !data.isMissing(across, row)) {
        all[data.state(down, row)].set(data.state(across, row));
        columns.set(data.state(across, row));
      }
    }
    List<BitSet> rows = Arrays.stream(all).filter(cells -> !cells.isEmpty()).toList();
    if (rows.size() < 2 || columns.cardinality() < 2) {
      return false;
    }
    if (data.coding().isNominal(across)) {
      return !rows.stream().allMatch(columns::equals);
    }
    if (data.coding().isNominal(down)) {
      return columns.stream().anyMatch(score -> splitsAt(rows, score));
    }
    return IntStream.range(1, rows.size())
            .allMatch(at -> highest(rows.get(at - 1)) <= lowest(rows.get(at)))
        || IntStream.range(1, rows.size())
            .allMatch(at -> lowest(rows.get(at - 1)) >= highest(rows.get(at)));
  }

  /** Whether every category lies to one side of this score, with some on each side. */
  private static boolean splitsAt(List<BitSet> rows, int score) {
    return rows.stream().allMatch(cells -> highest(cells) <= score || lowest(cells) >= score)
        && rows.stream().anyMatch(cells -> highest(cells) <= score)
        && rows.stream().anyMatch(cells -> lowest(cells) >= score);
  }

  private static int lowest(BitSet cells) {
    return cells.nextSetBit(0);
  }

  private static int highest(BitSet cells) {
    return cells.length() - 1;
  }
}
