package org.mcprox.mixed.internal.exact;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;
import org.mcprox.solver.internal.Vectors;

/**
 * The rows and effects of a model whose random terms share one grouping factor, but for at most one
 * outer effect whose groups each hold whole groups of that factor.
 *
 * <p>A cluster is what is independent of the rest: an outer group if there are any, else a group.
 * Groups are numbered so that each cluster's are consecutive, and so are its rows in {@link #row}.
 */
final class Groups {
  /** With no random term, rows are taken in runs of this length. */
  private static final int RUN = 256;

  /**
   * Group g has the rows {@code row[start[g]]} up to {@code row[start[g + 1]]}, all with trials.
   */
  final int[] start;

  final int[] row;

  /** Cluster c has the groups from {@code firstGroup[c]} up to {@code firstGroup[c + 1]}. */
  final int[] firstGroup;

  /** The loadings of every term side by side, the outer effect last: [effect][row]. */
  final double[][] loadings;

  /** For each term, its first effect. */
  final int[] firstEffect;

  /** For each free entry of the block-diagonal factor L, in theta's order, its row. */
  final int[] entryRow;

  final int[] entryColumn;

  private final int entries;

  /** The term that is the outer effect, or -1. */
  final int outer;

  /** For each level of the inner factor, its group. */
  private final int[] groupOf;

  /** Whether the model has this shape. */
  static boolean suits(MixedData data) {
    return data.terms().stream().allMatch(RandomTerm.Grouped.class::isInstance)
        && (sharesOneFactor(data, -1) || outerTerm(data) >= 0);
  }

  Groups(MixedData data) {
    outer = sharesOneFactor(data, -1) ? -1 : outerTerm(data);
    int rows = data.rows();
    boolean plain = data.terms().isEmpty();
    int[] level =
        plain ? IntStream.range(0, rows).map(i -> i / RUN).toArray() : inner(data, outer).level();
    int count = plain ? (rows + RUN - 1) / RUN : inner(data, outer).levels();
    int[] cluster =
        outer < 0
            ? Vectors.range(count)
            : inner(data, outer).parents(grouped(data, outer), data.trials()).orElseThrow();
    firstGroup = new int[(outer < 0 ? count : grouped(data, outer).levels()) + 1];
    groupOf = places(cluster, firstGroup);
    // Rows with no trials go to one more group, which is then cut off.
    int[] bounds = new int[count + 2];
    int[] place =
        places(
            IntStream.range(0, rows)
                .map(i -> data.trials()[i] > 0 ? groupOf[level[i]] : count)
                .toArray(),
            bounds);
    int[] sorted = new int[rows];
    IntStream.range(0, rows).forEach(i -> sorted[place[i]] = i);
    start = Arrays.copyOf(bounds, count + 1);
    row = Arrays.copyOf(sorted, start[count]);
    entries = data.dimension() - data.fixed();
    entryRow = new int[data.firstParameter(data.terms().size()) - data.fixed()];
    entryColumn = new int[entryRow.length];
    firstEffect = new int[data.terms().size()];
    loadings = new double[data.terms().stream().mapToInt(RandomTerm::width).sum()][];
    for (int term = 0, next = 0; term < firstEffect.length; term++) {
      int width = data.terms().get(term).width();
      firstEffect[term] = term == outer ? loadings.length - 1 : next;
      next += term == outer ? 0 : width;
      System.arraycopy(grouped(data, term).loadings(), 0, loadings, firstEffect[term], width);
      for (int at = 0; at < width * width; at++) {
        int parameter = data.parameter(term, at / width, at % width);
        if (parameter >= 0) {
          entryRow[parameter - data.fixed()] = firstEffect[term] + at / width;
          entryColumn[parameter - data.fixed()] = firstEffect[term] + at % width;
        }
      }
    }
  }

  int count() {
    return start.length - 1;
  }

  int size(int group) {
    return start[group + 1] - start[group];
  }

  int clusters() {
    return firstGroup.length - 1;
  }

  /** Where a cluster's rows begin in {@link #row}. */
  int clusterStart(int cluster) {
    return start[firstGroup[cluster]];
  }

  int clusterSize(int cluster) {
    return clusterStart(cluster + 1) - clusterStart(cluster);
  }

  /** A group whose effects include those of a term's level. */
  int holding(int term, int level) {
    return term == outer ? firstGroup[level] : groupOf[level];
  }

  /** The number of effects that reach a row. */
  int width() {
    return loadings.length;
  }

  /** The number of those that are the group's own. */
  int innerWidth() {
    return outer < 0 ? width() : width() - 1;
  }

  /** The parameters after beta: the entries of L, and then any tau. */
  int entries() {
    return entries;
  }

  /** Cuts the clusters into runs with about equal numbers of rows; run r begins at element r. */
  int[] runs(int count) {
    int[] first = new int[count + 1];
    for (int run = 1; run < count; run++) {
      first[run] = first[run - 1];
      while (clusterStart(first[run]) < (long) row.length * run / count) {
        first[run]++;
      }
    }
    first[count] = clusters();
    return first;
  }

  /** A counting sort: returns each item's place, and sets where each key's items begin. */
  private static int[] places(int[] keys, int[] bounds) {
    for (int key : keys) {
      bounds[key + 1]++;
    }
    for (int key = 1; key < bounds.length; key++) {
      bounds[key] += bounds[key - 1];
    }
    int[] next = bounds.clone();
    int[] places = new int[keys.length];
    for (int item = 0; item < keys.length; item++) {
      places[item] = next[keys[item]]++;
    }
    return places;
  }

  private static int outerTerm(MixedData data) {
    return IntStream.range(0, data.terms().size())
        .filter(term -> data.terms().get(term).width() == 1 && sharesOneFactor(data, term))
        .filter(term -> inner(data, term).parents(grouped(data, term), data.trials()).isPresent())
        .findFirst()
        .orElse(-1);
  }

  private static boolean sharesOneFactor(MixedData data, int except) {
    return IntStream.range(0, data.terms().size())
        .allMatch(
            term ->
                term == except
                    || Arrays.equals(grouped(data, term).level(), inner(data, except).level()));
  }

  private static RandomTerm.Grouped inner(MixedData data, int outer) {
    return grouped(data, outer == 0 ? 1 : 0);
  }

  private static RandomTerm.Grouped grouped(MixedData data, int term) {
    return (RandomTerm.Grouped) data.terms().get(term);
  }
}
