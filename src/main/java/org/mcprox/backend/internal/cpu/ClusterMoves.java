package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.Clusters;
import org.mcprox.internal.Partition;

/** The moves of {@link Clusters} for one block of chains, one chain at a time. */
final class ClusterMoves {
  private final Clusters clusters;
  private final int states;
  private final int[] own;
  private final int[] cluster;
  private final double[] gains;
  private final @Nullable Partition bonds;
  private final SplittableRandom random;

  ClusterMoves(Clusters clusters, boolean bonded, long stream) {
    this.clusters = clusters;
    own = new int[clusters.component().length];
    states = clusters.fields().length / own.length;
    cluster = bonded ? new int[own.length] : clusters.component();
    gains = new double[own.length];
    bonds = bonded ? new Partition(own.length) : null;
    random = new SplittableRandom(stream);
  }

  void apply(long[] block) {
    int planes = BitPlanes.count(states);
    byte[] cells = new byte[own.length * BitPlanes.LANES];
    for (int site = 0; site < own.length; site++) {
      BitPlanes.unpack(block, site * planes, 1, planes, cells, site * BitPlanes.LANES);
    }
    for (int lane = 0; lane < BitPlanes.LANES; lane++) {
      move(cells, lane);
    }
    for (int site = 0; site < own.length; site++) {
      BitPlanes.pack(cells, site * BitPlanes.LANES, block, site * planes, planes);
    }
  }

  private void move(byte[] cells, int lane) {
    for (int site = 0; site < own.length; site++) {
      own[site] = cells[site * BitPlanes.LANES + lane] & 0xff;
    }
    int first = states == 2 ? 0 : random.nextInt(states);
    int second = states == 2 ? 1 : (first + 1 + random.nextInt(states - 1)) % states;
    if (bonds != null) {
      bond(first, second, bonds);
      Arrays.setAll(cluster, bonds::root);
    }
    Arrays.fill(gains, 0);
    double[] fields = clusters.fields();
    for (int site = 0; site < own.length; site++) {
      gains[cluster[site]] +=
          fields[site * states + swapped(own[site], first, second)]
              - fields[site * states + own[site]];
    }
    // A cluster is named by its lowest site, so its verdict is in before its other sites are met.
    for (int site = 0; site < own.length; site++) {
      if (cluster[site] == site) {
        gains[site] = random.nextDouble() * (1 + Math.exp(-gains[site])) < 1 ? 1 : 0;
      }
      if (gains[cluster[site]] == 1) {
        cells[site * BitPlanes.LANES + lane] = (byte) swapped(own[site], first, second);
      }
    }
  }

  private static int swapped(int state, int first, int second) {
    return state == first || state == second ? first + second - state : state;
  }

  private void bond(int first, int second, Partition sets) {
    sets.clear();
    for (int edge = 0; edge < clusters.edges().size(); edge++) {
      int low = clusters.edges().low()[edge];
      int high = clusters.edges().high()[edge];
      boolean involved =
          (own[low] == first || own[low] == second) && (own[high] == first || own[high] == second);
      double chance = (own[low] == own[high] ? 1 : -1) * clusters.bondChances()[edge];
      if (involved && chance > 0 && random.nextDouble() < chance) {
        sets.join(low, high);
      }
    }
  }
}
