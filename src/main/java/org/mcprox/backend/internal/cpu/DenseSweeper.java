package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.DenseChains;
import org.mcprox.internal.Streams;

/**
 * One thread's Gibbs sweeps over a run of chains. All of the run's chains visit a chunk of a site's
 * table before the next is touched, so the table is read from memory once for hundreds of updates.
 */
final class DenseSweeper {
  /** The longest run: its sums still share the second-level cache with a site's table. */
  static final int MOST_CHAINS = 1024;

  private static final int LANES = DenseKernels.LANES;
  private static final int SUMS = DenseKernels.SUMS;

  private static final int SHORTS_IN_CACHE_LINE = 32;

  private final DenseChains.Shape shape;
  private final DenseTables tables;
  private final DenseKernels kernels;
  private final int[] slots;

  /** [four chains][site]: the offsets of the rows that their states select. */
  private final long[] offsets;

  private final int[] sums = new int[MOST_CHAINS * SUMS];
  private final int[] byState = new int[SUMS * LANES];
  private final float[] scratch = new float[(SUMS + 1) * LANES];
  private final float[] uniforms = new float[LANES];
  private final float[] drawn = new float[LANES];

  DenseSweeper(DenseChains.Shape shape, DenseTables tables, DenseKernels kernels) {
    this.shape = shape;
    this.tables = tables;
    this.kernels = kernels;
    offsets = new long[MOST_CHAINS / 4 * shape.sites()];
    slots = new int[shape.states()];
    Arrays.setAll(slots, kernels::slot);
  }

  /** Sweeps {@code count} chains from {@code first} on. No draw depends on how runs are cut. */
  void sweep(byte[] states, int first, int count, int sweeps, long stream) {
    for (int site = 0; site < shape.sites(); site++) {
      select(states, site, first, count);
    }
    for (int sweep = 0; sweep < sweeps; sweep++) {
      long sweepKey = Streams.child(stream, sweep);
      for (int site = 0; site < shape.sites(); site++) {
        Arrays.fill(sums, 0, count * SUMS, 0);
        for (int chunk = 0; chunk < tables.rows[site].length; chunk++) {
          sum(site, chunk, count);
        }
        long siteKey = Streams.child(sweepKey, site);
        for (int chain = 0; chain < count; chain += LANES) {
          transpose(chain);
          fillUniforms(siteKey, first + chain);
          kernels.draw(byState, tables.unit, tables.fields[site], uniforms, scratch, drawn);
          store(states, site * shape.chains() + first + chain);
        }
        select(states, site, first, count);
      }
    }
  }

  private void sum(int site, int chunk, int count) {
    short[] table = tables.rows[site][chunk];
    prefetch(table);
    int from = chunk * DenseTables.CHUNK;
    int to = Math.min(from + DenseTables.CHUNK, shape.sites());
    for (int chain = 0; chain < count; chain += 4) {
      int base = chain / 4 * shape.sites();
      kernels.addRows(table, offsets, base + from, base + to, shape.states(), sums, chain * SUMS);
    }
  }

  /** Reading in order lets the hardware fetch ahead, where the chains' reads would each wait. */
  private void prefetch(short[] table) {
    int sum = 0;
    for (int at = 0; at < table.length; at += SHORTS_IN_CACHE_LINE) {
      sum += table[at];
    }
    scratch[0] = sum;
  }

  private void transpose(int chain) {
    for (int state = 0; state < slots.length; state++) {
      int from = chain * SUMS + slots[state];
      int to = state * LANES;
      for (int lane = 0; lane < LANES; lane++) {
        byState[to + lane] = sums[from + lane * SUMS];
      }
    }
  }

  /** Midpoints of 2^23 equal cells, so that neither 0 nor 1 picks an impossible state. */
  private void fillUniforms(long siteKey, int chain) {
    for (int lane = 0; lane < LANES; lane += 2) {
      long word = LaneUniforms.word(siteKey, (chain + lane) / 2);
      uniforms[lane] = ((int) (word >>> 40) | 1) * 0x1p-24f;
      uniforms[lane + 1] = ((int) word >>> 8 | 1) * 0x1p-24f;
    }
  }

  private void store(byte[] states, int at) {
    for (int lane = 0; lane < LANES; lane++) {
      states[at + lane] = (byte) Float.floatToRawIntBits(drawn[lane]);
    }
  }

  private void select(byte[] states, int site, int first, int count) {
    long base = tables.offset(site, 0) * 0x0001000100010001L;
    int from = site * shape.chains() + first;
    for (int quad = 0; quad < count / 4; quad++) {
      int at = from + 4 * quad;
      long four =
          states[at]
              | states[at + 1] << 16
              | (long) states[at + 2] << 32
              | (long) states[at + 3] << 48;
      offsets[quad * shape.sites() + site] = base + four * shape.states();
    }
  }
}
