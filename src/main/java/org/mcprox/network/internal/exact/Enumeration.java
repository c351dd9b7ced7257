package org.mcprox.network.internal.exact;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.Links;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.network.internal.model.Energy;
import org.mcprox.network.internal.model.Moments;

/**
 * The exact distribution of a few sites, by listing their configurations in order. Work is shared
 * between configurations that begin alike, so each costs a few operations whatever the graph is.
 */
public final class Enumeration {
  private final Interaction interaction;
  private final int sites;
  private final int states;

  /** For each pair of sites by {@link Pairs#index}, its energy: see {@link Energy#table}. */
  private final double[][] tables;

  private final double[] probabilities;
  private final double logPartition;

  /** For each depth, a number for each later site and state. */
  private final double[][] scratch;

  public Enumeration(Energy energy) {
    interaction = energy.interaction();
    sites = energy.sites();
    states = energy.states();
    tables = new double[Pairs.count(sites)][];
    Arrays.fill(tables, new double[sites > 1 ? states * states : 0]);
    Links links = energy.links();
    for (int link = 0; link < links.pairs().size(); link++) {
      tables[Pairs.index(links.pairs().low()[link], links.pairs().high()[link])] =
          energy.table(links, link);
    }
    probabilities = new double[(int) energy.configurations()];
    scratch = new double[sites][sites * states];
    System.arraycopy(energy.fields(), 0, scratch[0], 0, sites * states);
    listEnergies(0, 0, 0);
    logPartition = normalize(probabilities);
  }

  /** The number of configurations. */
  public static double size(int sites, int states) {
    return Math.pow(states, sites);
  }

  /** Turns log-weights into probabilities, and returns the log of the weights' sum. */
  public static double normalize(double[] values) {
    double highest = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      highest = value > highest ? value : highest;
    }
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.exp(values[i] - highest);
      sum += values[i];
    }
    double scale = 1 / sum;
    for (int i = 0; i < values.length; i++) {
      values[i] *= scale;
    }
    return highest + Math.log(sum);
  }

  public double logPartition() {
    return logPartition;
  }

  /** On all pairs of ends, by {@link Pairs#index}; 0 for those within a site. */
  public Moments moments() {
    double[][] joints = new double[tables.length][states * states];
    Arrays.fill(scratch[0], 0);
    collect(0, 0, joints);
    double[] pairs = new double[Pairs.count(interaction.ends(sites))];
    for (int pair = 0; pair < pairs.length; pair++) {
      int low = Pairs.lowOf(pair);
      int high = Pairs.highOf(pair);
      if (interaction.site(low) < interaction.site(high)) {
        double[] joint = joints[Pairs.index(interaction.site(low), interaction.site(high))];
        for (int a = 0; a < states; a++) {
          for (int b = 0; b < states; b++) {
            pairs[pair] += joint[a * states + b] * interaction.between(low, a, high, b);
          }
        }
      }
    }
    return new Moments(pairs, scratch[0].clone());
  }

  /** So many draws, one from each equal slice of the distribution, as [site][draw]. */
  public byte[] stratifiedDraws(int count, long stream) {
    byte[] draws = new byte[sites * count];
    SplittableRandom random = new SplittableRandom(stream);
    double reached = probabilities[0];
    for (int draw = 0, at = 0; draw < count; draw++) {
      double position = (draw + random.nextDouble()) / count;
      while (reached < position && at < probabilities.length - 1) {
        reached += probabilities[++at];
      }
      for (int site = sites - 1, rest = at; site >= 0; rest /= interaction.statesOf(site--)) {
        draws[site * count + draw] = (byte) (rest % interaction.statesOf(site));
      }
    }
    return draws;
  }

  /** The scratch at this depth holds the later sites' fields, given the earlier sites' states. */
  private void listEnergies(int depth, int prefix, double energy) {
    double[] fields = scratch[depth];
    int count = interaction.statesOf(depth);
    for (int state = 0; state < count; state++) {
      double sum = energy + fields[depth * states + state];
      if (depth == sites - 1) {
        probabilities[prefix * count + state] = sum;
        continue;
      }
      double[] next = scratch[depth + 1];
      for (int site = depth + 1; site < sites; site++) {
        double[] table = tables[Pairs.index(depth, site)];
        for (int other = interaction.statesOf(site) - 1; other >= 0; other--) {
          next[site * states + other] =
              fields[site * states + other] + table[state * states + other];
        }
      }
      listEnergies(depth + 1, prefix * count + state, sum);
    }
  }

  /** Leaves in the scratch at this depth the later sites' mass in each state, given the prefix. */
  private double collect(int depth, int prefix, double[][] joints) {
    double[] masses = scratch[depth];
    int count = interaction.statesOf(depth);
    double total = 0;
    for (int at = (depth + 1) * states; at < masses.length; at++) {
      masses[at] = 0;
    }
    for (int state = 0; state < count; state++) {
      int child = prefix * count + state;
      masses[depth * states + state] =
          depth == sites - 1 ? probabilities[child] : collect(depth + 1, child, joints);
      total += masses[depth * states + state];
      for (int site = depth + 1; site < sites; site++) {
        double[] below = scratch[depth + 1];
        double[] joint = joints[Pairs.index(depth, site)];
        for (int other = interaction.statesOf(site) - 1; other >= 0; other--) {
          masses[site * states + other] += below[site * states + other];
          joint[state * states + other] += below[site * states + other];
        }
      }
    }
    return total;
  }
}
