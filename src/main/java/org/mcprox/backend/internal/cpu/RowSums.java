package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.DenseChains;

/** Sums with a state in each lane: a chain adds the row that each neighbour's state selects. */
final class RowSums implements CouplingSums {
  private static final int LANES = DenseKernels.LANES;
  private static final int SUMS = DenseKernels.SUMS;

  private final int sites;
  private final int q;
  private final DenseKernels kernels;
  private final int[] slots;

  /** [four chains][site]: the offsets of the rows that their states select. */
  private final long[] offsets;

  private final int[] sums = new int[DenseSweeper.MOST_CHAINS * SUMS];
  private final int[] byState = new int[SUMS * LANES];

  RowSums(DenseChains.Shape shape, DenseKernels kernels) {
    this.kernels = kernels;
    sites = shape.sites();
    q = shape.states();
    offsets = new long[DenseSweeper.MOST_CHAINS / 4 * sites];
    slots = new int[q];
    Arrays.setAll(slots, kernels::slot);
  }

  @Override
  public void select(int site, byte[] states, int from, int chains) {
    long base = (long) (site % DenseTables.CHUNK) * q * q * 0x0001000100010001L;
    for (int quad = 0; quad < chains / 4; quad++) {
      int at = from + 4 * quad;
      long four =
          states[at]
              | states[at + 1] << 16
              | (long) states[at + 2] << 32
              | (long) states[at + 3] << 48;
      offsets[quad * sites + site] = base + four * q;
    }
  }

  @Override
  public void add(short[] table, int chunk, int chains) {
    if (chunk == 0) {
      Arrays.fill(sums, 0, chains * SUMS, 0);
    }
    int from = chunk * DenseTables.CHUNK;
    int to = Math.min(from + DenseTables.CHUNK, sites);
    for (int chain = 0; chain < chains; chain += 4) {
      int base = chain / 4 * sites;
      kernels.addRows(table, offsets, base + from, base + to, q, sums, chain * SUMS);
    }
  }

  @Override
  public int[] block(int chain) {
    for (int state = 0; state < q; state++) {
      int from = chain * SUMS + slots[state];
      int to = state * LANES;
      for (int lane = 0; lane < LANES; lane++) {
        byState[to + lane] = sums[from + lane * SUMS];
      }
    }
    return byState;
  }
}
