package org.mcprox.backend.internal.cpu.scored;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.mcprox.backend.internal.NetworkChains;

/** Up to {@link Rows#LANES} chains, which one thread sweeps together. Spare lanes weigh nothing. */
final class Strip {
  final int firstBlock;
  final int blocks;

  /** [site][lane]. */
  final byte[][] states;

  final float[] weights = new float[Rows.LANES];

  /** Whether some lane in use has a weight other than 1. */
  boolean weighted;

  /** For each site, its free lanes; null if all are. */
  final int[] @Nullable [] free;

  Strip(int sites, int firstBlock, int blocks) {
    this.firstBlock = firstBlock;
    this.blocks = blocks;
    states = new byte[sites][Rows.LANES];
    free = new int[sites][];
    Arrays.fill(weights, 0, lanes(), 1);
  }

  int lanes() {
    return blocks * NetworkChains.BLOCK;
  }

  boolean isFixed(int site) {
    int[] lanes = free[site];
    return lanes != null && lanes.length == 0;
  }
}
