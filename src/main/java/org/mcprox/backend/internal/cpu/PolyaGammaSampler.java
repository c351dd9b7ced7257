package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import org.mcprox.backend.internal.Deviates;
import org.mcprox.internal.Stops;

/** Fills arrays with exact Polya-Gamma draws. Each thread needs its own. */
final class PolyaGammaSampler {
  /** Rows in one call of a kernel: short calls get it compiled early, and stay in the L1 cache. */
  static final int CHUNK = 512;

  private final Deviates random = new Deviates(0);
  private final int[] places = new int[CHUNK];
  private final int[] missed = new int[CHUNK];
  private final int[] owners = new int[CHUNK];
  private final float[] repeated = new float[CHUNK];
  private final float[] parts = new float[CHUNK];

  /** Draws PG(1, z) for a range of the entries. */
  void draw(RowKernels kernels, float[] z, int from, int to, long stream, float[] draws) {
    random.restart(stream);
    for (int at = from; at < to; at += CHUNK) {
      drawChunk(kernels, z, at, Math.min(to, at + CHUNK), draws);
    }
  }

  /** Draws PG(n, z) as the sum of n draws of PG(1, z). */
  void draw(RowKernels kernels, int[] trials, float[] z, long stream, float[] draws) {
    random.restart(stream);
    Arrays.fill(draws, 0);
    int filled = 0;
    for (int row = 0; row < trials.length; row++) {
      for (int left = trials[row]; left > 0; ) {
        int end = filled + Math.min(left, CHUNK - filled);
        left -= end - filled;
        for (; filled < end; filled++) {
          owners[filled] = row;
          repeated[filled] = z[row];
        }
        if (filled == CHUNK) {
          addParts(kernels, filled, draws);
          filled = 0;
          Stops.check();
        }
      }
    }
    addParts(kernels, filled, draws);
  }

  private void addParts(RowKernels kernels, int count, float[] draws) {
    drawChunk(kernels, repeated, 0, count, parts);
    for (int at = 0; at < count; ) {
      int row = owners[at];
      double sum = 0;
      for (; at < count && owners[at] == row; at++) {
        sum += parts[at];
      }
      draws[row] += (float) sum;
    }
  }

  private void drawChunk(RowKernels kernels, float[] z, int from, int to, float[] draws) {
    int misses = kernels.tryStrips(z, from, to, random.bits(), draws, places, missed);
    for (int miss = 0; miss < misses; miss++) {
      int row = missed[miss];
      draws[row] = PolyaGammaStrips.finish(z[row], places[row - from], random);
    }
  }

  static boolean allOnes(int[] trials) {
    int differing = 0;
    for (int count : trials) {
      differing |= count ^ 1;
    }
    return differing == 0;
  }
}
