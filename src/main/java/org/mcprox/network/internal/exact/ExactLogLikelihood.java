package org.mcprox.network.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import org.mcprox.backend.internal.Colouring;
import org.mcprox.backend.internal.Links;
import org.mcprox.internal.Stops;
import org.mcprox.network.internal.data.Observations;
import org.mcprox.network.internal.model.Conditional;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.solver.internal.Vectors;

/** A network's log-likelihood where it can be had exactly, by summing out its sites one by one. */
public final class ExactLogLikelihood {
  /** Log masses over some ascending sites, the first of which changes fastest. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Factor(int[] sites, double[] values) {}

  private double budget;

  private ExactLogLikelihood(double budget) {
    this.budget = budget;
  }

  /** NaN if that would list more configurations than the budget. Trees cost nothing. */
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
    int[] turns = turns(energy);
    if (turns.length < energy.sites()) {
      return Double.NaN;
    }
    int states = energy.states();
    List<List<Factor>> buckets = new ArrayList<>(Collections.nCopies(turns.length, List.of()));
    for (int site = 0; site < turns.length; site++) {
      Factor field =
          new Factor(
              new int[] {turns[site]},
              Arrays.copyOfRange(energy.fields(), site * states, (site + 1) * states));
      buckets.set(turns[site], new ArrayList<>(List.of(field)));
    }
    Links links = energy.links();
    for (int link = 0; link < links.pairs().size(); link++) {
      int low = turns[links.pairs().low()[link]];
      int high = turns[links.pairs().high()[link]];
      double[] table = energy.table(links, link);
      double[] values = new double[table.length];
      Arrays.setAll(
          values, cell -> table[low > high ? cell : cell % states * states + cell / states]);
      buckets
          .get(Math.min(low, high))
          .add(new Factor(new int[] {Math.min(low, high), Math.max(low, high)}, values));
    }
    double sum = 0;
    for (List<Factor> bucket : buckets) {
      Stops.check();
      Factor rest = sumOutFirst(bucket, states);
      bucket.clear();
      if (rest.sites().length == 0) {
        sum += rest.values()[0];
      } else {
        buckets.get(rest.sites()[0]).add(rest);
      }
    }
    return sum;
  }

  /** Each site's turn, the one with the fewest neighbours left going first; none if over budget. */
  private int[] turns(Energy energy) {
    Colouring graph = energy.graph();
    int[][] around = new int[energy.sites()][];
    TreeSet<Long> queue = new TreeSet<>();
    for (int site = 0; site < around.length; site++) {
      around[site] =
          Arrays.copyOfRange(graph.neighbours(), graph.start()[site], graph.start()[site + 1]);
      queue.add(rank(around, site));
    }
    int[] turns = new int[around.length];
    for (int turn = 0; turn < turns.length; turn++) {
      int site = (int) (long) Objects.requireNonNull(queue.pollFirst());
      turns[site] = turn;
      budget -=
          around[site].length > 1 ? Enumeration.size(around[site].length + 1, energy.states()) : 0;
      if (budget < 0) {
        return new int[0];
      }
      for (int other : around[site]) {
        queue.remove(rank(around, other));
        around[other] =
            Arrays.stream(Vectors.union(around[other], around[site]))
                .filter(each -> each != site && each != other)
                .toArray();
        queue.add(rank(around, other));
      }
    }
    return turns;
  }

  private static long rank(int[][] around, int site) {
    return (long) around[site].length << Integer.SIZE | site;
  }

  private static Factor sumOutFirst(List<Factor> bucket, int states) {
    int[] sites = new int[0];
    for (Factor factor : bucket) {
      sites = Vectors.union(sites, factor.sites());
    }
    double[] joint = new double[(int) Enumeration.size(sites.length, states)];
    int[] places = new int[joint.length];
    for (Factor factor : bucket) {
      for (int at = 0, known = 1, stride = 1; at < sites.length; at++, known *= states) {
        int step = Arrays.binarySearch(factor.sites(), sites[at]) >= 0 ? stride : 0;
        for (int cell = known; cell < known * states; cell++) {
          places[cell] = places[cell - known] + step;
        }
        stride *= step == 0 ? 1 : states;
      }
      for (int cell = 0; cell < joint.length; cell++) {
        joint[cell] += factor.values()[places[cell]];
      }
    }
    double[] rest = new double[joint.length / states];
    double[] own = new double[states];
    for (int cell = 0; cell < rest.length; cell++) {
      System.arraycopy(joint, cell * states, own, 0, states);
      rest[cell] = Enumeration.normalize(own);
    }
    return new Factor(Arrays.copyOfRange(sites, 1, sites.length), rest);
  }
}
