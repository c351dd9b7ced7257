package org.mcprox.network.internal.data;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Backend;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.model.Moments;
import org.mcprox.network.internal.sampling.RowChains;
import org.mcprox.solver.internal.Vectors;

/** What a likelihood needs of the data: the complete rows as sums, and the others one by one. */
public final class Observations {
  public final NetworkData data;

  /** Each row's weight, or null if all are 1. */
  final double @Nullable [] weights;

  /** N: the sum of the weights. */
  public final double total;

  public final int[] incompleteRows;

  /** Each state's share of a site's observed cells, as [site][state]. */
  public final double[] frequencies;

  /** Over the complete rows, by {@link Pairs#index}. */
  public final float[] pairSums;

  public final double[] stateSums;

  private final Interaction interaction;

  /** The pairs that no row has both of, or that lie within a site, by {@link Pairs#index}. */
  private final BitSet unseen = new BitSet();

  /** Each weight in the data counts as {@code unit} rows. */
  public Observations(Backend backend, Interaction interaction, NetworkData data, double unit) {
    this.data = data;
    double[] given = data.weights();
    weights = given == null ? null : Arrays.stream(given).map(weight -> weight * unit).toArray();
    total = weights == null ? data.rows() : Arrays.stream(weights).sum();
    int states = data.states();
    frequencies = new double[data.sites() * states];
    boolean[] incomplete = new boolean[data.rows()];
    for (int site = 0; site < data.sites(); site++) {
      countSite(site, incomplete);
    }
    incompleteRows = rowsWhere(incomplete, true);
    int[] complete = rowsWhere(incomplete, false);
    this.interaction = interaction;
    int ends = interaction.ends(data.sites());
    pairSums = new float[Pairs.count(ends)];
    for (int end = 0; end < ends; end++) {
      unseen.set(
          Pairs.index(interaction.firstEnd(interaction.site(end)), end), Pairs.count(end + 1));
    }
    stateSums = new double[frequencies.length];
    if (complete.length > 0) {
      try (RowChains rows =
          new RowChains(backend, interaction, data, complete, weightsOf(complete))) {
        rows.scan(0, 0, pairSums, stateSums);
      }
    } else {
      findUnseen();
    }
  }

  /**
   * How many rows a weight of 1 stands for. Whole numbers are counts of rows; other weights are
   * relative, and are scaled to a mean of 1.
   */
  public static double unitOf(NetworkData data) {
    double[] weights = data.weights();
    if (weights == null || Arrays.stream(weights).allMatch(weight -> weight == Math.rint(weight))) {
      return 1;
    }
    return weights.length / Arrays.stream(weights).sum();
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  public double @Nullable [] weightsOf(int[] rows) {
    return weights == null ? null : Arrays.stream(rows).mapToDouble(this::weight).toArray();
  }

  /** The complete rows' part of the mean over all rows. */
  public Moments completePart(Pairs pairs) {
    Moments part = Moments.zero(pairs.size(), stateSums.length);
    for (int i = 0; i < pairs.size(); i++) {
      part.pairs()[i] = pairSums[Pairs.index(pairs.low()[i], pairs.high()[i])] / total;
    }
    Vectors.add(part.states(), 1 / total, stateSums);
    return part;
  }

  /** The share of all cells that are missing. */
  public double missingShare() {
    return (double) data.missingCells() / data.rows() / data.sites();
  }

  /** The share of the rows in which both sites are observed. */
  public double observedShare(int first, int second) {
    double lacking = 0;
    for (int row : incompleteRows) {
      lacking += data.isMissing(first, row) || data.isMissing(second, row) ? weight(row) : 0;
    }
    return 1 - lacking / total;
  }

  /** So many of the rows, each about as often as its weight says, in an order that spreads them. */
  public int[] resample(int[] rows, int count, long stream) {
    double sum = 0;
    for (int row : rows) {
      sum += weight(row);
    }
    SplittableRandom random = new SplittableRandom(stream);
    int[] chosen = new int[count];
    double reached = weight(rows[0]);
    for (int i = 0, at = 0; i < count; i++) {
      double position = (i + random.nextDouble()) * sum / count;
      while (reached < position && at < rows.length - 1) {
        reached += weight(rows[++at]);
      }
      int slot = random.nextInt(i + 1);
      chosen[i] = chosen[slot];
      chosen[slot] = rows[at];
    }
    return chosen;
  }

  public boolean isUnseen(int pair) {
    return unseen.get(pair);
  }

  public IntStream unseenPairs() {
    return unseen.stream();
  }

  public int[] seenPairs() {
    return IntStream.range(0, pairSums.length).filter(pair -> !unseen.get(pair)).toArray();
  }

  private void findUnseen() {
    BitSet[] observed = new BitSet[data.sites()];
    for (int high = 0; high < observed.length; high++) {
      observed[high] = new BitSet(data.rows());
      for (int row = 0; row < data.rows(); row++) {
        observed[high].set(row, !data.isMissing(high, row));
      }
    }
    for (int high = 0; high < interaction.ends(observed.length); high++) {
      for (int low = 0; low < high; low++) {
        if (!observed[interaction.site(high)].intersects(observed[interaction.site(low)])) {
          unseen.set(Pairs.index(low, high));
        }
      }
    }
  }

  private void countSite(int site, boolean[] incomplete) {
    int first = site * data.states();
    double seen = 0;
    for (int row = 0; row < incomplete.length; row++) {
      if (data.isMissing(site, row)) {
        incomplete[row] = true;
      } else {
        frequencies[first + data.state(site, row)] += weight(row);
        seen += weight(row);
      }
    }
    int states = data.coding().labels(site).size();
    for (int at = first; at < first + states; at++) {
      frequencies[at] = seen == 0 ? 1.0 / states : frequencies[at] / seen;
    }
  }

  private static int[] rowsWhere(boolean[] marks, boolean wanted) {
    int[] rows = new int[marks.length];
    int count = 0;
    for (int row = 0; row < marks.length; row++) {
      if (marks[row] == wanted) {
        rows[count++] = row;
      }
    }
    return Arrays.copyOf(rows, count);
  }
}
