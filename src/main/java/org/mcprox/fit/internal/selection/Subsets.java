package org.mcprox.fit.internal.selection;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Every way to flip some of a few terms. Subsets that begin alike share their eliminations, so each
 * costs a few operations (Furnival, 1971).
 */
final class Subsets {
  private final Landscape landscape;
  private final int[] terms;
  private final int required;
  private final int count;

  /**
   * For each number of flips made, the upper triangle that is left, with the slopes as a column.
   */
  private final double[][] blocks;

  private final double[] owns;
  private final int[] growths;
  private final double[] sizeCosts;
  private final int[] chosen;
  private final PriorityQueue<Landscape.Flips> best =
      new PriorityQueue<>(Comparator.comparingDouble(flips -> -flips.change()));
  private int room;
  private double limit;

  /** Only subsets with the required term count, unless that is -1. */
  Subsets(Landscape landscape, int[] terms, int required) {
    this.landscape = landscape;
    this.terms = terms;
    count = terms.length;
    blocks = new double[count + 1][];
    blocks[0] = new double[count * (count + 1)];
    owns = new double[count];
    growths = new int[count];
    chosen = new int[count];
    int place = -1;
    for (int i = 0; i < count; i++) {
      for (int j = i; j < count; j++) {
        blocks[0][i * (count + 1) + j] = landscape.quadratic.entry(terms[i], terms[j]);
      }
      blocks[0][i * (count + 1) + count] = landscape.quadratic.slope(terms[i]);
      owns[i] = landscape.own(terms[i]);
      growths[i] = landscape.growth(terms[i]);
      place = terms[i] == required ? i : place;
    }
    this.required = place;
    sizeCosts = new double[2 * count + 1];
    Arrays.setAll(sizeCosts, at -> landscape.sizeCost(at - count));
  }

  /** At most so many of the best, among those that change the criterion by less than the limit. */
  List<Landscape.Flips> best(int most, double below) {
    for (int depth = 1; depth <= count; depth++) {
      blocks[depth] = new double[blocks[0].length];
    }
    room = most;
    limit = below;
    extend(0, 0, 0, 0);
    return List.copyOf(best);
  }

  /** The change from flipping them all. */
  double whole() {
    // One order of flips needs no earlier block again.
    Arrays.fill(blocks, blocks[0]);
    double change = 0;
    for (int i = 0; i < count; i++) {
      change += eliminate(i, i);
    }
    return change
        + sizeCosts[count + Arrays.stream(growths).sum()]
        + landscape.surprise(landscape.key(terms));
  }

  private void extend(int depth, int from, double sum, int growth) {
    int end = from <= required ? required + 1 : count;
    for (int next = from; next < end; next++) {
      double total = sum + eliminate(depth, next);
      if (total < Double.POSITIVE_INFINITY) {
        chosen[depth] = terms[next];
        double change = total + sizeCosts[count + growth + growths[next]];
        if (change < limit && next >= required) {
          offer(Arrays.copyOf(chosen, depth + 1), change);
        }
        extend(depth + 1, next + 1, total, growth + growths[next]);
      }
    }
  }

  /** Fills the next block, and returns the flip's change before its price: infinite if aliased. */
  private double eliminate(int depth, int at) {
    double[] block = blocks[depth];
    double[] next = blocks[depth + 1];
    int row = at * (count + 1);
    double pivot = block[row + at];
    if (!landscape.canFlip(terms[at], pivot)) {
      return Double.POSITIVE_INFINITY;
    }
    double inverse = 1 / pivot;
    for (int i = at + 1; i < count; i++) {
      double factor = block[row + i] * inverse;
      for (int j = i, own = i * (count + 1); j <= count; j++) {
        next[own + j] = block[own + j] - factor * block[row + j];
      }
    }
    return owns[at] - block[row + count] * block[row + count] * inverse;
  }

  private void offer(int[] flips, double forecast) {
    double change = forecast + landscape.surprise(landscape.key(flips));
    if (change < limit) {
      best.add(new Landscape.Flips(flips, change));
      if (best.size() > room) {
        limit = best.remove().change();
      }
    }
  }
}
