package org.mcprox.network.internal.fitting;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Links;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.data.NetworkData;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.exact.Enumeration;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.solver.internal.Vectors;

/** How much of each site's variance in the data the others explain, by the model's conditionals. */
final class Predictability {
  /** Larger tables are read at evenly spaced rows, which leaves an error of about 0.02 at worst. */
  private static final double MOST_CELLS = 3e6;

  private static final int LEAST_ROWS = 1000;

  private final NetworkData data;
  private final Energy energy;
  private final Links links;
  private final Colouring graph;
  private final double[] frequencies;
  private final int[] rows;

  private Predictability(Observations observations, Energy energy) {
    data = observations.data;
    frequencies = observations.frequencies;
    this.energy = energy;
    links = energy.links();
    graph = energy.graph();
    int count = (int) Math.min(data.rows(), Math.max(LEAST_ROWS, MOST_CELLS / data.sites()));
    rows = IntStream.range(0, count).map(at -> (int) ((long) at * data.rows() / count)).toArray();
  }

  static double[] of(Observations observations, Energy energy, Workers workers) {
    Predictability all = new Predictability(observations, energy);
    double[] shares = new double[energy.sites()];
    workers.forEach(
        shares.length,
        (site, worker) -> shares[site] = all.graph.degree(site) == 0 ? 0 : all.at(site));
    return shares;
  }

  private double at(int site) {
    int states = data.coding().labels(site).size();
    int first = site * energy.states();
    double[] usual = Arrays.copyOfRange(frequencies, first, first + states);
    double[][][] pulls =
        IntStream.range(graph.start()[site], graph.start()[site + 1])
            .mapToObj(link -> pulls(site, link))
            .toArray(double[][][]::new);
    double[] chances = new double[states];
    double left = 0;
    double whole = 0;
    for (int row : rows) {
      if (!data.isMissing(site, row)) {
        System.arraycopy(energy.fields(), first, chances, 0, states);
        for (int k = 0; k < pulls.length; k++) {
          int other = graph.neighbours()[graph.start()[site] + k];
          Vectors.add(
              chances,
              1,
              pulls[k][data.isMissing(other, row) ? energy.states() : data.state(other, row)]);
        }
        Enumeration.normalize(chances);
        left += data.weight(row) * squaredError(site, chances, data.state(site, row));
        whole += data.weight(row) * squaredError(site, usual, data.state(site, row));
      }
    }
    return 1 - left / whole;
  }

  /**
   * What each state of a neighbour adds to the site's energies, and last their mean, for a missing
   * cell.
   */
  private double[][] pulls(int site, int link) {
    int states = energy.states();
    int other = graph.neighbours()[link];
    double[] table = energy.table(links, graph.edgeOf()[link]);
    double[][] pulls = new double[states + 1][states];
    for (int there = 0; there < states; there++) {
      for (int own = 0; own < states; own++) {
        pulls[there][own] = table[site < other ? own * states + there : there * states + own];
      }
      Vectors.add(pulls[states], frequencies[other * states + there], pulls[there]);
    }
    return pulls;
  }

  private double squaredError(int site, double[] chances, int state) {
    if (data.coding().hasScores() && !data.coding().isNominal(site)) {
      double[] scores = data.coding().scores(site);
      return Math.pow(
          (scores[state] - Vectors.dot(scores, chances)) / scores[scores.length - 1], 2);
    }
    return 1 - 2 * chances[state] + Vectors.dot(chances, chances);
  }
}
