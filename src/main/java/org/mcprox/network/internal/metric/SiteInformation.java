package org.mcprox.network.internal.metric;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.SparseVector;

/**
 * The covariance, given all other sites, of the statistics that involve one site: half that of
 * their change when the site is drawn again. Summed over sites it is the pseudo-likelihood's
 * Hessian.
 *
 * @param positions of those statistics in the working set
 */
@SuppressWarnings("ArrayRecordComponent")
record SiteInformation(int[] positions, double[][] matrix) {
  /** Counts added to the diagonal, so that a statistic that seldom varies gets a timid control. */
  static final double CAUTION = 2;

  /** For every site, times {@code rows}. */
  static SiteInformation[] of(
      Layout layout, SparseVector theta, Snapshots snapshots, double rows, Workers workers) {
    if (layout.family.interaction().hasScores()) {
      return ScoredInformation.of(layout, theta, snapshots, rows, workers);
    }
    Energy energy = layout.energy(theta);
    Colouring graph = energy.graph();
    Pairs pairs = layout.pairsOf(theta.indices());
    Colouring working = Colouring.of(layout.sites, pairs);
    int[] firstField = layout.firstFields(theta.indices());
    StatisticBits.Levels table = StatisticBits.Levels.of(energy.interaction().table());
    SiteInformation[] all = new SiteInformation[layout.sites];
    workers.forEach(
        layout.sites,
        (site, worker) -> {
          long[][] before = snapshots.masks(site);
          long[][] after = redraw(energy, graph, snapshots, site);
          int degree = working.degree(site);
          int[] positions = new int[degree + firstField[site + 1] - firstField[site]];
          StatisticBits[] changes = new StatisticBits[positions.length];
          for (int k = 0, link = working.start()[site]; k < positions.length; k++, link++) {
            if (k < degree) {
              long[][] other = snapshots.masks(working.neighbours()[link]);
              positions[k] = working.edgeOf()[link];
              changes[k] =
                  StatisticBits.ofPair(table, before, other)
                      .minus(StatisticBits.ofPair(table, after, other));
            } else {
              positions[k] = firstField[site] + k - degree;
              int field = theta.indices()[positions[k]];
              changes[k] =
                  StatisticBits.ofField(layout, field, before)
                      .minus(StatisticBits.ofField(layout, field, after));
            }
          }
          double[][] matrix = new double[positions.length][positions.length];
          for (int k = 0; k < positions.length; k++) {
            for (int l = 0; l <= k; l++) {
              matrix[k][l] = rows * changes[k].covariance(changes[l]) / 2;
              matrix[l][k] = matrix[k][l];
            }
            matrix[k][k] += rows * CAUTION * changes[k].leastVariance();
          }
          all[site] = new SiteInformation(positions, matrix);
        });
    return all;
  }

  /** Adds this matrix times a vector to the product; both span the working set. */
  void addProduct(double[] vector, double[] product) {
    for (int k = 0; k < positions.length; k++) {
      double sum = 0;
      for (int l = 0; l < positions.length; l++) {
        sum += matrix[k][l] * vector[positions[l]];
      }
      product[positions[k]] += sum;
    }
  }

  /** The snapshots are random already, so any fixed numbers serve for the new draws. */
  private static long[][] redraw(Energy energy, Colouring graph, Snapshots snapshots, int site) {
    int states = energy.states();
    Interaction b = energy.interaction();
    double[][] masses = new double[states][snapshots.samples()];
    for (int state = 1; state < states; state++) {
      Arrays.fill(
          masses[state], energy.fields()[site * states + state] - energy.fields()[site * states]);
    }
    for (int link = graph.start()[site]; link < graph.start()[site + 1]; link++) {
      long[][] other = snapshots.masks(graph.neighbours()[link]);
      for (int cell = states; cell < states * states; cell++) {
        double change =
            energy.weights()[graph.edgeOf()[link]] * (b.table()[cell] - b.table()[cell % states]);
        if (change != 0) {
          addWhere(other[cell % states], change, masses[cell / states]);
        }
      }
    }
    SplittableRandom random = new SplittableRandom(site);
    long[][] drawn = new long[states][snapshots.words];
    double[] totals = new double[states];
    totals[0] = 1;
    for (int sample = 0; sample < snapshots.samples(); sample++) {
      for (int state = 1; state < states; state++) {
        totals[state] = totals[state - 1] + PortableMath.exp(Math.min(600, masses[state][sample]));
      }
      double target = random.nextDouble() * totals[states - 1];
      int chosen = 0;
      for (int state = 0; state < states - 1; state++) {
        chosen += totals[state] <= target ? 1 : 0;
      }
      drawn[chosen][sample / Long.SIZE] |= 1L << sample;
    }
    return drawn;
  }

  private static void addWhere(long[] mask, double amount, double[] sums) {
    for (int word = 0; word < mask.length; word++) {
      for (long left = mask[word]; left != 0; left &= left - 1) {
        sums[word * Long.SIZE + Long.numberOfTrailingZeros(left)] += amount;
      }
    }
  }
}
