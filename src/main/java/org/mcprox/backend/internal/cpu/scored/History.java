package org.mcprox.backend.internal.cpu.scored;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.backend.internal.Pairs;

/**
 * One thread's last few sweeps of a strip, which are summed together since ending a sum is dear.
 */
final class History {
  /** The scores of all recorded sweeps should stay in the second-level cache. */
  private static final int ROWS = 256;

  private static final int MOST_RECORDS = 8;

  /** Where one block's sums go: {@code values[first[block] + item]}. */
  @SuppressWarnings("ArrayRecordComponent")
  record Target(double[] values, int[] first) {}

  final Conditionals conditionals;

  /** The present scores, as [end][lane]. */
  final float[][] scores;

  int size;

  private final ScoredModel model;
  private final float[][][] recorded;

  /** [record][end][lane]: the weighted scores, and later the residuals. */
  private final float[][][] weighed;

  private final float[][] expected;
  private final float[] sums = new float[Rows.LANES];
  private final float[] freeWeights = new float[Rows.LANES];
  private final float[] shares = new float[Rows.LANES];
  private final float[] counts;

  History(ScoredModel model) {
    this.model = model;
    conditionals = new Conditionals(model);
    int records = Math.max(2, Math.min(MOST_RECORDS, ROWS / model.ends));
    scores = new float[model.ends][Rows.LANES];
    recorded = new float[records][model.ends][Rows.LANES];
    weighed = new float[records][model.ends][Rows.LANES];
    expected = new float[model.states][Rows.LANES];
    counts = new float[2 * model.states];
  }

  boolean isFull() {
    return size == recorded.length;
  }

  /** Keeps the present scores, and adds the present states to the counts and to any residuals. */
  void record(Strip strip, Target stateSums, @Nullable Target stateResiduals) {
    for (int end = 0; end < model.ends; end++) {
      System.arraycopy(scores[end], 0, recorded[size][end], 0, Rows.LANES);
      if (strip.weighted) {
        Rows.multiply(scores[end], strip.weights, weighed[size][end]);
      }
    }
    size++;
    for (int site = 0; site < model.sites; site++) {
      int[] free = strip.free[site];
      for (int block = 0; block < strip.blocks; block++) {
        count(strip.states[site], strip.weights, block);
        addCounts(site, stateSums, block);
        if (stateResiduals != null && free == null) {
          addCounts(site, stateResiduals, block);
        }
      }
      for (int at = 0; stateResiduals != null && free != null && at < free.length; at++) {
        int cell = site * model.states + (strip.states[site][free[at]] & 0xff);
        stateResiduals.values[stateResiduals.first[free[at] / NetworkChains.BLOCK] + cell] +=
            strip.weights[free[at]];
      }
    }
  }

  /** Leaves in the lanes of {@code out} a pair's products over the recorded sweeps. */
  void multiply(Strip strip, int low, int high, float[] out) {
    float[][][] left = strip.weighted ? weighed : recorded;
    Arrays.fill(out, 0);
    int record = 0;
    for (; record + 1 < size; record += 2) {
      Rows.addProducts(
          left[record][low],
          recorded[record][high],
          left[record + 1][low],
          recorded[record + 1][high],
          out);
    }
    if (record < size) {
      Rows.addProduct(left[record][low], recorded[record][high], out);
    }
  }

  void addPairs(Strip strip, Pairs pairs, Target target) {
    for (int pair = 0; pair < pairs.size(); pair++) {
      multiply(strip, pairs.low()[pair], pairs.high()[pair], sums);
      addBlocks(strip, sums, 1, target, pair);
    }
  }

  /** It overwrites what {@link #addPairs} reads. */
  void addResiduals(Strip strip, Pairs pairs, Target pairResiduals, Target stateResiduals) {
    for (int site = 0; site < model.sites; site++) {
      if (!strip.isFixed(site)) {
        findResiduals(strip, site, stateResiduals);
      }
    }
    for (int pair = 0; pair < pairs.size(); pair++) {
      int low = pairs.low()[pair];
      int high = pairs.high()[pair];
      boolean lowMoves = !strip.isFixed(model.interaction.site(low));
      boolean highMoves = !strip.isFixed(model.interaction.site(high));
      Arrays.fill(sums, 0);
      for (int record = 0; record < size; record++) {
        float[][] residuals = weighed[record];
        if (lowMoves && highMoves) {
          Rows.addProducts(
              residuals[low], recorded[record][high], residuals[high], recorded[record][low], sums);
        } else if (lowMoves || highMoves) {
          Rows.addProduct(
              residuals[lowMoves ? low : high], recorded[record][lowMoves ? high : low], sums);
        }
      }
      addBlocks(strip, sums, 1, pairResiduals, pair);
    }
  }

  private void findResiduals(Strip strip, int site, Target stateResiduals) {
    int count = model.interaction.statesOf(site);
    int[] free = strip.free[site];
    float[] weights = free == null ? strip.weights : freeWeights;
    if (free != null) {
      Arrays.fill(weights, 0);
      for (int lane : free) {
        weights[lane] = strip.weights[lane];
      }
    }
    for (int state = 0; state < count; state++) {
      Arrays.fill(expected[state], 0);
    }
    float[][] masses = conditionals.masses;
    for (int record = 0; record < size; record++) {
      conditionals.find(site, recorded[record]);
      Rows.divide(weights, conditionals.totals, shares);
      for (int state = 0; state < count; state++) {
        Rows.addProduct(masses[state], shares, expected[state]);
      }
      for (int end = model.firstEnd[site]; end < model.firstEnd[site + 1]; end++) {
        float[] values = model.values[end];
        Rows.line(0, count % 2 == 0 ? 0 : -values[count - 1], masses[count - 1], sums);
        for (int state = 0; state + 1 < count; state += 2) {
          Rows.addTwo(-values[state], masses[state], -values[state + 1], masses[state + 1], sums);
        }
        Arrays.fill(weighed[record][end], 0);
        Rows.addProducts(recorded[record][end], weights, sums, shares, weighed[record][end]);
      }
    }
    for (int state = 0; state < count; state++) {
      addBlocks(strip, expected[state], -1, stateResiduals, site * model.states + state);
    }
  }

  /**
   * Odd and even lanes count apart, so that neighbours in one state need not wait on each other.
   */
  private void count(byte[] states, float[] weights, int block) {
    Arrays.fill(counts, 0);
    for (int lane = block * NetworkChains.BLOCK;
        lane < (block + 1) * NetworkChains.BLOCK;
        lane += 2) {
      counts[2 * (states[lane] & 0xff)] += weights[lane];
      counts[2 * (states[lane + 1] & 0xff) + 1] += weights[lane + 1];
    }
  }

  private void addCounts(int site, Target target, int block) {
    int at = target.first[block] + site * model.states;
    for (int state = 0; state < model.states; state++) {
      target.values[at + state] += counts[2 * state] + counts[2 * state + 1];
    }
  }

  private static void addBlocks(Strip strip, float[] row, double sign, Target target, int item) {
    for (int block = 0; block < strip.blocks; block++) {
      target.values[target.first[block] + item] += sign * Rows.sum(row, block);
    }
  }
}
