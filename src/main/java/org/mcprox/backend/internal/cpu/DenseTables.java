package org.mcprox.backend.internal.cpu;

import org.mcprox.backend.internal.DenseChains;
import org.mcprox.backend.internal.Pairs;
import org.mcprox.internal.Workers;

/**
 * The sampler's copy of a full Potts model: for each site, its couplings to every other as 16-bit
 * integers, which halves the memory and puts all 21 amino acid states in one vector.
 *
 * <p>Both directions of a pair are rounded alike, so the chains sample exactly a Potts model whose
 * couplings lie on a grid. It is the finest on which a chunk of neighbours cannot overflow a sum.
 */
final class DenseTables {
  /**
   * The neighbours whose rows are summed in 16 bits. At 21 states they fit the first-level cache.
   */
  static final int CHUNK = 32;

  /** Kernels read whole vectors and whole tiles of states, past the end of the last row. */
  private static final int OVERRUN = LookupSums.TILE * DenseChains.MAX_STATES;

  private static final float LOG2_E = 1.442695f;

  /**
   * [site][chunk][neighbour, neighbour's state, state], zero where the neighbour is the site. For
   * kernels that look up, the two states change places.
   */
  final short[][][] rows;

  /** [block of chains][site][state], in bits. One block stands for all unless they are tempered. */
  private float[][][] fields;

  private float wholeUnit;

  /** The bits that one step of the grid stands for. */
  float unit;

  private final int sites;
  private final int states;
  private final DenseKernels kernels;
  private final float[] largest;

  DenseTables(int sites, int states, DenseKernels kernels) {
    this.sites = sites;
    this.states = states;
    this.kernels = kernels;
    largest = new float[Pairs.count(sites)];
    fields = new float[1][sites][states];
    rows = new short[sites][(sites + CHUNK - 1) / CHUNK][];
    for (short[][] chunks : rows) {
      for (int chunk = 0; chunk < chunks.length; chunk++) {
        int neighbours = Math.min(CHUNK, sites - chunk * CHUNK);
        chunks[chunk] = new short[neighbours * states * states + OVERRUN];
      }
    }
  }

  void set(float[] couplings, float[] naturalFields, Workers workers) {
    int block = states * states;
    workers.forEach(
        sites,
        (index, worker) -> {
          int high = sites - 1 - index;
          for (int pair = Pairs.count(high); pair < Pairs.count(high + 1); pair++) {
            largest[pair] = kernels.largest(couplings, pair * block, (pair + 1) * block);
          }
        });
    float scale = (Short.MAX_VALUE - CHUNK) / largestSum();
    wholeUnit = LOG2_E / scale;
    workers.forEach(
        sites,
        (index, worker) -> {
          int high = sites - 1 - index;
          for (int low = 0; low < high; low++) {
            round(couplings, low, high, scale);
          }
        });
    setFields(1, naturalFields);
    unit = wholeUnit;
  }

  void temper(float scale, float[] naturalFields) {
    setFields(naturalFields.length / (sites * states), naturalFields);
    unit = scale * wholeUnit;
  }

  float[] fields(int site, int chain) {
    return fields[fields.length == 1 ? 0 : chain / DenseChains.BLOCK][site];
  }

  private void setFields(int blocks, float[] natural) {
    fields = fields.length == blocks ? fields : new float[blocks][sites][states];
    for (int row = 0; row < blocks * sites; row++) {
      for (int state = 0; state < states; state++) {
        fields[row / sites][row % sites][state] = LOG2_E * natural[row * states + state];
      }
    }
  }

  private float largestSum() {
    float most = 1e-20f;
    for (int site = 0; site < sites; site++) {
      float sum = 0;
      for (int other = 0; other < sites; other++) {
        sum = other % CHUNK == 0 ? 0 : sum;
        if (other != site) {
          sum += largest[Pairs.index(Math.min(site, other), Math.max(site, other))];
          most = Math.max(most, sum);
        }
      }
    }
    return most;
  }

  private void round(float[] couplings, int low, int high, float scale) {
    int own = kernels.looksUp() ? low : high;
    int other = low + high - own;
    short[] asStored = rows[own][other / CHUNK];
    short[] transposed = rows[other][own / CHUNK];
    int from = Pairs.index(low, high) * states * states;
    int straight = other % CHUNK * states * states;
    int crossed = own % CHUNK * states * states;
    int end = crossed + states * states;
    for (int a = 0; a < states; a++) {
      for (int at = crossed + a; at < end; at += states) {
        short value =
            (short) Float.floatToRawIntBits(couplings[from++] * scale + DenseKernels.ROUNDER);
        asStored[straight++] = value;
        transposed[at] = value;
      }
    }
  }
}
