package org.mcprox.network.internal.metric;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.PortableMath;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Layout;
import org.mcprox.solver.internal.SparseVector;
import org.mcprox.solver.internal.Vectors;

/** {@link SiteInformation} for a network of scores. */
final class ScoredInformation {
  private final Layout layout;
  private final SparseVector theta;
  private final Interaction scores;
  private final Energy energy;
  private final Colouring edges;
  private final Colouring working;
  private final int[] firstField;
  private final byte[][] states;

  /** [end][sample]. */
  private final double[][] values;

  private ScoredInformation(Layout layout, SparseVector theta, Snapshots snapshots) {
    this.layout = layout;
    this.theta = theta;
    scores = layout.family.interaction();
    energy = layout.energy(theta);
    edges = Colouring.of(layout.ends, energy.edges());
    working = Colouring.of(layout.ends, layout.pairsOf(theta.indices()));
    firstField = layout.firstFields(theta.indices());
    states = snapshots.states();
    values = new double[layout.ends][snapshots.samples()];
    for (int end = 0; end < layout.ends; end++) {
      byte[] own = states[scores.site(end)];
      for (int sample = 0; sample < own.length; sample++) {
        values[end][sample] = scores.value(end, own[sample] & 0xff);
      }
    }
  }

  static SiteInformation[] of(
      Layout layout, SparseVector theta, Snapshots snapshots, double rows, Workers workers) {
    ScoredInformation information = new ScoredInformation(layout, theta, snapshots);
    SiteInformation[] all = new SiteInformation[layout.sites];
    workers.forEach(layout.sites, (site, worker) -> all[site] = information.at(site, rows));
    return all;
  }

  /** Its statistics' changes lie along the samples, so that their products are long loops. */
  private SiteInformation at(int site, double rows) {
    byte[] before = states[site];
    byte[] after = redraw(site);
    int firstLink = working.start()[scores.firstEnd(site)];
    int degree = working.start()[scores.firstEnd(site + 1)] - firstLink;
    int[] positions = new int[degree + firstField[site + 1] - firstField[site]];
    int[] moved =
        IntStream.range(0, before.length)
            .filter(sample -> before[sample] != after[sample])
            .toArray();
    double[][] changes = new double[positions.length][moved.length];
    double[] change = new double[moved.length];
    for (int end = scores.firstEnd(site); end < scores.firstEnd(site + 1); end++) {
      for (int at = 0; at < moved.length; at++) {
        change[at] = values[end][moved[at]] - scores.value(end, after[moved[at]] & 0xff);
      }
      for (int link = working.start()[end]; link < working.start()[end + 1]; link++) {
        positions[link - firstLink] = working.edgeOf()[link];
        gatherProducts(
            change, values[working.neighbours()[link]], moved, changes[link - firstLink]);
      }
    }
    for (int k = degree; k < positions.length; k++) {
      positions[k] = firstField[site] + k - degree;
      byte state = (byte) ((theta.indices()[positions[k]] - layout.pairs) % layout.states);
      for (int at = 0; at < moved.length; at++) {
        changes[k][at] = (before[moved[at]] == state ? 1 : 0) - (after[moved[at]] == state ? 1 : 0);
      }
    }
    double[][] matrix = new double[positions.length][positions.length];
    for (int k = 0; k < positions.length; k++) {
      for (int l = 0; l <= k; l++) {
        matrix[k][l] = rows * Vectors.dot(changes[k], changes[l]) / (2 * before.length);
        matrix[l][k] = matrix[k][l];
      }
      matrix[k][k] +=
          rows
              * SiteInformation.CAUTION
              * 0.5
              * Math.pow(layout.scale(theta.indices()[positions[k]]), 2)
              / before.length;
    }
    return new SiteInformation(positions, matrix);
  }

  private static void gatherProducts(double[] change, double[] other, int[] samples, double[] out) {
    for (int at = 0; at < out.length; at++) {
      out[at] = change[at] * other[samples[at]];
    }
  }

  /** The snapshots are random already, so any fixed numbers serve for the new draws. */
  private byte[] redraw(int site) {
    int samples = states[site].length;
    double[][] energies = new double[scores.statesOf(site)][samples];
    for (int end = scores.firstEnd(site); end < scores.firstEnd(site + 1); end++) {
      double[] pull = new double[samples];
      for (int link = edges.start()[end]; link < edges.start()[end + 1]; link++) {
        Vectors.add(pull, energy.weights()[edges.edgeOf()[link]], values[edges.neighbours()[link]]);
      }
      for (int state = 0; state < energies.length; state++) {
        Vectors.add(energies[state], scores.value(end, state), pull);
      }
    }
    SplittableRandom random = new SplittableRandom(site);
    byte[] drawn = new byte[samples];
    double[] totals = new double[energies.length];
    for (int sample = 0; sample < samples; sample++) {
      double total = 0;
      for (int state = 0; state < totals.length; state++) {
        total +=
            PortableMath.exp(
                Math.min(
                    600, energy.fields()[site * layout.states + state] + energies[state][sample]));
        totals[state] = total;
      }
      double target = random.nextDouble() * total;
      for (int state = 0; state < totals.length - 1; state++) {
        drawn[sample] += (byte) (totals[state] <= target ? 1 : 0);
      }
    }
    return drawn;
  }
}
