package org.mcprox.network.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Conditional;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.solver.internal.Vectors;

/**
 * A network's log-likelihood where it can be had exactly: trees are summed out leaf by leaf, and
 * each component that remains is enumerated.
 */
public final class ExactLogLikelihood {
  private double budget;

  private ExactLogLikelihood(double budget) {
    this.budget = budget;
  }

  /** NaN if that would list more configurations than the budget. */
  public static double of(Energy energy, Observations observations, double budget) {
    ExactLogLikelihood sums = new ExactLogLikelihood(budget);
    double value =
        observations.total
            * (energy.mean(observations.completePart(energy.edges())) - sums.logPartition(energy));
    for (int i = 0; i < observations.incompleteRows.length && !Double.isNaN(value); i++) {
      int row = observations.incompleteRows[i];
      Conditional missing = Conditional.of(energy, observations.data, row);
      value +=
          observations.weight(row) * (missing.constant() + sums.logPartition(missing.energy()));
    }
    return value;
  }

  private double logPartition(Energy energy) {
    Colouring graph = energy.graph();
    double[] fields = energy.fields().clone();
    boolean[] gone = new boolean[energy.sites()];
    double sum = prune(energy, graph, fields, gone);
    Map<Integer, List<Integer>> cores = new TreeMap<>();
    for (int site = 0; site < gone.length; site++) {
      if (!gone[site]) {
        cores.computeIfAbsent(graph.component()[site], root -> new ArrayList<>()).add(site);
      }
    }
    for (List<Integer> core : cores.values()) {
      budget -= Enumeration.size(core.size(), energy.states());
    }
    if (budget < 0) {
      return Double.NaN;
    }
    for (List<Integer> core : cores.values()) {
      sum += new Enumeration(restrict(energy, graph, fields, core)).logPartition();
    }
    return sum;
  }

  /** Folds each leaf into its neighbour's field, and returns the log mass of what is all gone. */
  private static double prune(Energy energy, Colouring graph, double[] fields, boolean[] gone) {
    int states = energy.states();
    int[] degrees = new int[gone.length];
    Arrays.setAll(degrees, graph::degree);
    double sum = 0;
    for (int first = 0; first < gone.length; first++) {
      for (int site = first; !gone[site] && degrees[site] <= 1; ) {
        gone[site] = true;
        double[] own = Arrays.copyOfRange(fields, site * states, (site + 1) * states);
        if (degrees[site] == 0) {
          sum += Enumeration.normalize(own);
          break;
        }
        int link = graph.start()[site];
        while (gone[graph.neighbours()[link]]) {
          link++;
        }
        site = graph.neighbours()[link];
        degrees[site]--;
        for (int state = 0; state < states; state++) {
          double[] joint = own.clone();
          for (int leaf = 0; leaf < states; leaf++) {
            joint[leaf] +=
                energy.weights()[graph.edgeOf()[link]] * energy.interaction().between(state, leaf);
          }
          fields[site * states + state] += Enumeration.normalize(joint);
        }
      }
    }
    return sum;
  }

  private static Energy restrict(
      Energy energy, Colouring graph, double[] fields, List<Integer> core) {
    int states = energy.states();
    double[] own = new double[core.size() * states];
    double[] weights = new double[Pairs.count(core.size())];
    for (int high = 0; high < core.size(); high++) {
      int site = core.get(high);
      System.arraycopy(fields, site * states, own, high * states, states);
      for (int link = graph.start()[site]; link < graph.start()[site + 1]; link++) {
        int low = core.indexOf(graph.neighbours()[link]);
        if (low >= 0 && low < high) {
          weights[Pairs.index(low, high)] = energy.weights()[graph.edgeOf()[link]];
        }
      }
    }
    return new Energy(energy.interaction(), Pairs.at(Vectors.range(weights.length)), weights, own);
  }
}
