package org.mcprox.mixed.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;

/** The rows and effects of a model whose random terms all share one grouping factor. */
final class Groups {
  /** With no random term, rows are taken in runs of this length. */
  private static final int RUN = 256;

  /**
   * Group g has the rows {@code row[start[g]]} up to {@code row[start[g + 1]]}, all with trials.
   */
  final int[] start;

  final int[] row;

  /** The loadings of every term, side by side: [effect][row]. */
  final double[][] loadings;

  /** For each free entry of the block-diagonal factor L, in theta's order, its row. */
  final int[] entryRow;

  final int[] entryColumn;

  /** Whether there is a single grouping factor, or none. */
  static boolean isSingle(MixedData data) {
    for (RandomTerm term : data.terms()) {
      if (!(term instanceof RandomTerm.Grouped grouped)
          || !Arrays.equals(grouped.level(), grouped(data, 0).level())) {
        return false;
      }
    }
    return true;
  }

  Groups(MixedData data) {
    int rows = data.rows();
    int[] level = data.terms().isEmpty() ? new int[rows] : grouped(data, 0).level();
    if (data.terms().isEmpty()) {
      Arrays.setAll(level, i -> i / RUN);
    }
    int count = data.terms().isEmpty() ? (rows + RUN - 1) / RUN : data.terms().get(0).levels();
    start = new int[count + 1];
    for (int i = 0; i < rows; i++) {
      start[level[i] + 1] += data.trials()[i] > 0 ? 1 : 0;
    }
    for (int group = 0; group < count; group++) {
      start[group + 1] += start[group];
    }
    row = new int[start[count]];
    int[] next = start.clone();
    for (int i = 0; i < rows; i++) {
      if (data.trials()[i] > 0) {
        row[next[level[i]]++] = i;
      }
    }
    entryRow = new int[data.dimension() - data.fixed()];
    entryColumn = new int[entryRow.length];
    List<double[]> all = new ArrayList<>();
    for (int term = 0; term < data.terms().size(); term++) {
      int width = data.terms().get(term).width();
      for (int at = 0; at < width * width; at++) {
        int parameter = data.parameter(term, at / width, at % width);
        if (parameter >= 0) {
          entryRow[parameter - data.fixed()] = all.size() + at / width;
          entryColumn[parameter - data.fixed()] = all.size() + at % width;
        }
      }
      all.addAll(List.of(grouped(data, term).loadings()));
    }
    loadings = all.toArray(new double[0][]);
  }

  int count() {
    return start.length - 1;
  }

  int size(int group) {
    return start[group + 1] - start[group];
  }

  /** The dimension of each group's integral. */
  int width() {
    return loadings.length;
  }

  int entries() {
    return entryRow.length;
  }

  /** Cuts the groups into runs with about equal numbers of rows; run r begins at element r. */
  int[] runs(int count) {
    int[] first = new int[count + 1];
    for (int run = 1; run < count; run++) {
      first[run] = first[run - 1];
      while (start[first[run]] < (long) row.length * run / count) {
        first[run]++;
      }
    }
    first[count] = count();
    return first;
  }

  private static RandomTerm.Grouped grouped(MixedData data, int term) {
    return (RandomTerm.Grouped) data.terms().get(term);
  }
}
