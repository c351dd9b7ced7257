package org.mcprox.mixed.internal.sampled;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.MixedChains.Block;
import org.mcprox.backend.internal.MixedChains.Shifts;
import org.mcprox.backend.internal.Triangles;
import org.mcprox.internal.Partition;

/**
 * The moves that make nested and crossed terms mix. Where two blocks share a loading, raising one's
 * effects and lowering the other's, over a connected set of levels, changes no predictor. The data
 * leave such a direction to the prior, yet Gibbs steps by block creep along it.
 */
final class ShiftPlan {
  /** Below this a factor is too near singular to invert, and its term hardly binds the other. */
  private static final double LEAST_DIAGONAL = 1e-30;

  /** The levels of two blocks, the second's numbered after the first's, in connected sets. */
  private record Pair(
      int first, int firstLoading, int second, int secondLoading, Partition.Lists sets) {}

  private final Blocks blocks;
  private final List<Pair> pairs = new ArrayList<>();
  private int entries;

  ShiftPlan(Blocks blocks) {
    this.blocks = blocks;
    for (int s = 0; s < blocks.count(); s++) {
      for (int t = s + 1; t < blocks.count(); t++) {
        for (int a = 0; a < blocks.get(s).width(); a++) {
          for (int b = 0; b < blocks.get(t).width(); b++) {
            if (Arrays.equals(blocks.loadings[s][a], blocks.loadings[t][b])) {
              pairs.add(new Pair(s, a, t, b, connect(blocks.get(s), blocks.get(t))));
              entries += blocks.get(s).effects() + blocks.get(t).effects();
            }
          }
        }
      }
    }
  }

  Shifts at(double[][] factors) {
    int[] start = new int[entries + 1];
    int[] effect = new int[entries];
    double[] weight = new double[entries];
    int count = 0;
    for (Pair pair : pairs) {
      double[] up = preimage(factors, pair.first(), pair.firstLoading(), 1);
      double[] down = preimage(factors, pair.second(), pair.secondLoading(), -1);
      int levels = blocks.get(pair.first()).levels();
      Partition.Lists sets = pair.sets();
      for (int set = 0; up != null && down != null && set + 1 < sets.start().length; set++) {
        int end = start[count];
        for (int at = sets.start()[set]; at < sets.start()[set + 1]; at++) {
          boolean inFirst = sets.member()[at] < levels;
          double[] part = inFirst ? up : down;
          int level = sets.member()[at] - (inFirst ? 0 : levels);
          int first = blocks.firstEffect[inFirst ? pair.first() : pair.second()];
          for (int a = 0; a < part.length; a++) {
            effect[end] = first + level * part.length + a;
            weight[end++] = part[a];
          }
        }
        double length =
            Math.sqrt(
                Triangles.dot(weight, start[count], weight, start[count], end - start[count]));
        for (int at = start[count]; at < end; at++) {
          weight[at] /= length;
        }
        if (length > 0 && Double.isFinite(length)) {
          start[++count] = end;
        }
      }
    }
    return new Shifts(
        Arrays.copyOf(start, count + 1),
        Arrays.copyOf(effect, start[count]),
        Arrays.copyOf(weight, start[count]));
  }

  /** The u that F takes to this much of one loading and none of the others. */
  private double @Nullable [] preimage(double[][] factors, int block, int loading, double amount) {
    int k = blocks.get(block).width();
    for (int a = 0; a < k; a++) {
      if (!(Math.abs(factors[block][a * k + a]) > LEAST_DIAGONAL)) {
        return null;
      }
    }
    double[] u = new double[k];
    u[loading] = amount;
    Triangles.forward(factors[block], 0, k, u, 0);
    return u;
  }

  private static Partition.Lists connect(Block first, Block second) {
    Partition partition = new Partition(first.levels() + second.levels());
    for (int row = 0; row < first.level().length; row++) {
      partition.join(first.level()[row], first.levels() + second.level()[row]);
    }
    int[] labels = partition.labels();
    return Partition.Lists.of(labels, Partition.count(labels));
  }
}
