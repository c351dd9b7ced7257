package org.mcprox.network.internal.exact;

import java.util.SplittableRandom;
import org.mcprox.backend.internal.Interaction;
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
  private final double[][] couplings;
  private final double[] probabilities;
  private final double logPartition;

  /** For each depth, a number for each later site and state. */
  private final double[][] scratch;

  public Enumeration(Energy energy) {
    interaction = energy.interaction();
    sites = energy.sites();
    states = energy.states();
    couplings = new double[sites][sites];
    for (int edge = 0; edge < energy.edges().size(); edge++) {
      couplings[energy.edges().low()[edge]][energy.edges().high()[edge]] = energy.weights()[edge];
    }
    probabilities = new double[(int) size(sites, states)];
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

  /** On all pairs, by {@link Pairs#index}. */
  public Moments moments() {
    double[] pairs = new double[Pairs.count(sites)];
    collect(0, 0, pairs);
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
      for (int site = sites - 1, rest = at; site >= 0; site--, rest /= states) {
        draws[site * count + draw] = (byte) (rest % states);
      }
    }
    return draws;
  }

  /** The scratch at this depth holds the later sites' fields, given the earlier sites' states. */
  private void listEnergies(int depth, int prefix, double energy) {
    double[] fields = scratch[depth];
    double[] table = interaction.table();
    for (int state = 0; state < states; state++) {
      double sum = energy + fields[depth * states + state];
      if (depth == sites - 1) {
        probabilities[prefix * states + state] = sum;
        continue;
      }
      double[] next = scratch[depth + 1];
      for (int site = depth + 1; site < sites; site++) {
        double coupling = couplings[depth][site];
        for (int other = 0; other < states; other++) {
          next[site * states + other] =
              fields[site * states + other] + coupling * table[state * states + other];
        }
      }
      listEnergies(depth + 1, prefix * states + state, sum);
    }
  }

  /** Leaves in the scratch at this depth the later sites' mass in each state, given the prefix. */
  private double collect(int depth, int prefix, double[] pairs) {
    double[] masses = scratch[depth];
    double[] table = interaction.table();
    double total = 0;
    for (int at = (depth + 1) * states; at < masses.length; at++) {
      masses[at] = 0;
    }
    for (int state = 0; state < states; state++) {
      int child = prefix * states + state;
      masses[depth * states + state] =
          depth == sites - 1 ? probabilities[child] : collect(depth + 1, child, pairs);
      total += masses[depth * states + state];
      for (int site = depth + 1; site < sites; site++) {
        double[] below = scratch[depth + 1];
        double sum = 0;
        for (int other = 0; other < states; other++) {
          masses[site * states + other] += below[site * states + other];
          sum += below[site * states + other] * table[state * states + other];
        }
        pairs[site * (site - 1) / 2 + depth] += sum;
      }
    }
    return total;
  }
}
