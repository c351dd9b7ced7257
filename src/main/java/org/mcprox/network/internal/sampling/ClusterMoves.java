package org.mcprox.network.internal.sampling;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Interaction;
import org.mcprox.backend.internal.NetworkChains;
import org.mcprox.internal.Partition;
import org.mcprox.internal.Streams;
import org.mcprox.internal.Workers;
import org.mcprox.network.internal.model.Energy;

/**
 * Moves between modes that single-site updates rarely cross, for Ising and Potts networks.
 *
 * <p>Two states are picked, and swapped or not within each cluster of sites. Clusters are whole
 * components, whose couplings a swap leaves as they are, or those of Swendsen and Wang (1987). Only
 * the fields then decide the swap.
 */
public final class ClusterMoves {
  private final Energy energy;
  private final int[] component;

  /** The fields, when the couplings are written as rewards for agreeing. */
  private final double[] fields;

  private final double[] bondChances;

  public ClusterMoves(Energy energy) {
    this.energy = energy;
    component = energy.graph().component();
    fields = energy.fields().clone();
    bondChances = new double[energy.edges().size()];
    boolean ising = energy.interaction().kind() == Interaction.Kind.ISING;
    for (int edge = 0; edge < bondChances.length; edge++) {
      double reward = energy.weights()[edge] / (ising ? 2 : 1);
      bondChances[edge] = -Math.expm1(-Math.abs(reward));
      if (ising) {
        fields[2 * energy.edges().low()[edge] + 1] += reward;
        fields[2 * energy.edges().high()[edge] + 1] += reward;
      }
    }
  }

  static boolean suit(Interaction interaction) {
    return interaction.kind() != Interaction.Kind.TABLE;
  }

  /** Moves every chain once. The states are [site][chain]. */
  public void apply(byte[] states, boolean swendsenWang, Workers workers, long stream) {
    int chains = states.length / component.length;
    int blocks = chains / NetworkChains.BLOCK;
    Workers.Task task =
        (block, worker) -> {
          SplittableRandom random = new SplittableRandom(Streams.child(stream, block));
          int[] own = new int[component.length];
          int[] cluster = swendsenWang ? new int[own.length] : component;
          double[] gains = new double[own.length];
          Partition bonds = swendsenWang ? new Partition(own.length) : null;
          for (int chain = block * NetworkChains.BLOCK;
              chain < (block + 1) * NetworkChains.BLOCK;
              chain++) {
            for (int site = 0; site < own.length; site++) {
              own[site] = states[site * chains + chain] & 0xff;
            }
            move(own, cluster, gains, bonds, random);
            for (int site = 0; site < own.length; site++) {
              states[site * chains + chain] = (byte) own[site];
            }
          }
        };
    workers.forEach(blocks, task);
  }

  private void move(
      int[] own,
      int[] cluster,
      double[] gains,
      @Nullable Partition bonds,
      SplittableRandom random) {
    int count = energy.states();
    int first = count == 2 ? 0 : random.nextInt(count);
    int second = count == 2 ? 1 : (first + 1 + random.nextInt(count - 1)) % count;
    if (bonds != null) {
      bond(own, first, second, bonds, random);
      Arrays.setAll(cluster, bonds::root);
    }
    Arrays.fill(gains, 0);
    for (int site = 0; site < own.length; site++) {
      gains[cluster[site]] +=
          fields[site * count + swapped(own[site], first, second)]
              - fields[site * count + own[site]];
    }
    // A cluster is named by its lowest site, so its verdict is in before its other sites are met.
    for (int site = 0; site < own.length; site++) {
      if (cluster[site] == site) {
        gains[site] = random.nextDouble() * (1 + Math.exp(-gains[site])) < 1 ? 1 : 0;
      }
      own[site] = gains[cluster[site]] == 1 ? swapped(own[site], first, second) : own[site];
    }
  }

  private static int swapped(int state, int first, int second) {
    return state == first || state == second ? first + second - state : state;
  }

  private void bond(int[] own, int first, int second, Partition bonds, SplittableRandom random) {
    bonds.clear();
    for (int edge = 0; edge < bondChances.length; edge++) {
      int low = energy.edges().low()[edge];
      int high = energy.edges().high()[edge];
      boolean involved =
          (own[low] == first || own[low] == second) && (own[high] == first || own[high] == second);
      boolean satisfied = (own[low] == own[high]) == (energy.weights()[edge] > 0);
      if (involved && satisfied && random.nextDouble() < bondChances[edge]) {
        bonds.join(low, high);
      }
    }
  }
}
