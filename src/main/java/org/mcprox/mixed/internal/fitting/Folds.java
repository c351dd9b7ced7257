package org.mcprox.mixed.internal.fitting;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.mcprox.InputException;
import org.mcprox.internal.Partition;
import org.mcprox.internal.Streams;
import org.mcprox.mixed.internal.MixedData;
import org.mcprox.mixed.internal.RandomTerm;

/** Splits rows for cross-validation, keeping groups whole and spreading the rarer outcome. */
final class Folds {
  /** Each row's fold, or -1 if it is never held out. */
  private final int[] fold;

  private final MixedData data;
  final int count;

  Folds(MixedData data, int wanted, long seed) {
    this.data = data;
    int[] unit = units(data, wanted);
    long[] successes = new long[data.rows()];
    long[] trials = new long[data.rows()];
    long[] failures = new long[data.rows()];
    for (int row = 0; row < unit.length; row++) {
      successes[unit[row]] += data.successes()[row];
      trials[unit[row]] += data.trials()[row];
      failures[unit[row]] += data.failures(row);
    }
    long allSuccesses = Arrays.stream(successes).sum();
    long allFailures = Arrays.stream(failures).sum();
    IntToLongFunction rare = u -> allSuccesses <= allFailures ? successes[u] : failures[u];
    // A unit that has all of one outcome would leave nothing to learn it from.
    List<Integer> order =
        IntStream.range(0, trials.length)
            .filter(u -> trials[u] > 0 && successes[u] < allSuccesses && failures[u] < allFailures)
            .boxed()
            .sorted(
                Comparator.<Integer>comparingLong(u -> -rare.applyAsLong(u))
                    .thenComparingLong(u -> Streams.child(seed, u)))
            .toList();
    count = Math.min(wanted, order.size());
    if (count < 2) {
      throw new InputException(
          "Cross-validation needs at least two groups that can be held out, with both outcomes left among the rest. Use --select ebic.");
    }
    long[] rareIn = new long[count];
    long[] trialsIn = new long[count];
    int[] foldOf = new int[trials.length];
    Arrays.fill(foldOf, -1);
    for (int u : order) {
      int best = 0;
      for (int f = 1; f < count; f++) {
        long fewer = rare.applyAsLong(u) > 0 ? rareIn[best] - rareIn[f] : 0;
        best = fewer > 0 || (fewer == 0 && trialsIn[f] < trialsIn[best]) ? f : best;
      }
      foldOf[u] = best;
      rareIn[best] += rare.applyAsLong(u);
      trialsIn[best] += trials[u];
    }
    fold = Arrays.stream(unit).map(u -> foldOf[u]).toArray();
  }

  /** The data with no trials outside the fold, or with none inside it. X is shared. */
  MixedData part(int which, boolean heldOut) {
    int[] successes = new int[fold.length];
    int[] trials = new int[fold.length];
    for (int row = 0; row < fold.length; row++) {
      if ((fold[row] == which) == heldOut) {
        successes[row] = data.successes()[row];
        trials[row] = data.trials()[row];
      }
    }
    return new MixedData(
        data.columns(), successes, trials, data.offset(), data.terms(), data.family());
  }

  /**
   * For each row, the number of the set of rows that must stay together. That is all rows linked by
   * any effect; where crossing links too many, those in one group of the finest factor; and for a Z
   * with no groups, the row alone.
   */
  private static int[] units(MixedData data, int wanted) {
    int[] linked = link(data, data.terms());
    long units =
        IntStream.range(0, linked.length)
            .filter(row -> data.trials()[row] > 0)
            .map(row -> linked[row])
            .distinct()
            .count();
    if (units >= Math.min(3, wanted)) {
      return linked;
    }
    return link(
        data,
        data.terms().stream()
            .filter(RandomTerm.Grouped.class::isInstance)
            .max(Comparator.comparingInt(RandomTerm::levels))
            .stream()
            .toList());
  }

  static int[] link(MixedData data, List<RandomTerm> terms) {
    Partition sets = new Partition(data.rows());
    for (RandomTerm term : terms) {
      int[] first = new int[term.levels()];
      Arrays.fill(first, -1);
      if (term instanceof RandomTerm.Grouped grouped) {
        for (int row = 0; row < data.rows(); row++) {
          join(data, sets, first, grouped.level()[row], row);
        }
      } else if (term instanceof RandomTerm.General general) {
        for (int level = 0; level < first.length; level++) {
          for (int at = general.start()[level]; at < general.start()[level + 1]; at++) {
            join(data, sets, first, level, general.row()[at]);
          }
        }
      }
    }
    return sets.labels();
  }

  private static void join(MixedData data, Partition sets, int[] first, int level, int row) {
    if (data.trials()[row] > 0) {
      first[level] = first[level] < 0 ? row : first[level];
      sets.join(row, first[level]);
    }
  }
}
