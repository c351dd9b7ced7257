package org.mcprox.backend.internal.cpu;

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
  private final CouplingSums sums;
  private final float[] scratch = new float[(SUMS + 1) * LANES];
  private final float[] uniforms = new float[LANES];
  private final float[] drawn = new float[LANES];

  DenseSweeper(DenseChains.Shape shape, DenseTables tables, DenseKernels kernels) {
    this.shape = shape;
    this.tables = tables;
    this.kernels = kernels;
    sums = kernels.sums(shape);
  }

  /** Sweeps {@code count} chains from {@code first} on. No draw depends on how runs are cut. */
  void sweep(byte[] states, int first, int count, int sweeps, long stream) {
    for (int site = 0; site < shape.sites(); site++) {
      sums.select(site, states, site * shape.chains() + first, count);
    }
    for (int sweep = 0; sweep < sweeps; sweep++) {
      long sweepKey = Streams.child(stream, sweep);
      for (int site = 0; site < shape.sites(); site++) {
        for (int chunk = 0; chunk < tables.rows[site].length; chunk++) {
          prefetch(tables.rows[site][chunk]);
          sums.add(tables.rows[site][chunk], chunk, count);
        }
        long siteKey = Streams.child(sweepKey, site);
        for (int chain = 0; chain < count; chain += LANES) {
          fillUniforms(siteKey, first + chain);
          kernels.draw(
              sums.block(chain),
              tables.unit,
              tables.fields(site, first + chain),
              uniforms,
              scratch,
              drawn);
          store(states, site * shape.chains() + first + chain);
        }
        sums.select(site, states, site * shape.chains() + first, count);
      }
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
}
