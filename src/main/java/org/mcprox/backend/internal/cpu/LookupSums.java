package org.mcprox.backend.internal.cpu;

import java.util.Arrays;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;
import org.mcprox.backend.internal.DenseChains;

/**
 * Sums with a chain in each lane, for 512-bit vectors. One state's couplings to a neighbour fit a
 * register, so a single permutation looks them up for 32 chains.
 */
final class LookupSums implements CouplingSums {
  /** The states that are summed together: their sums for a block fill 14 registers. */
  static final int TILE = 7;

  private static final VectorSpecies<Short> SHORTS = ShortVector.SPECIES_512;
  private static final VectorSpecies<Integer> INTS = IntVector.SPECIES_512;
  private static final int LANES = DenseKernels.LANES;
  private static final int HALF = LANES / 2;
  private static final int QUARTER = LANES / 4;

  private final int sites;
  private final int q;

  /** [block][site, lane]: the states, interleaved so that widening puts the chains in order. */
  private final short[][] picks;

  private final int[][] sums;
  private final short[] ofChunk;

  private LookupSums(DenseChains.Shape shape) {
    sites = shape.sites();
    q = shape.states();
    int blocks = Math.min(shape.chains(), DenseSweeper.MOST_CHAINS) / LANES;
    picks = new short[blocks][sites * LANES];
    sums = new int[blocks][q * LANES];
    ofChunk = new short[(q + TILE) * LANES];
  }

  /** Returns the supertype, so that callers link without the vector module. */
  static CouplingSums create(DenseChains.Shape shape) {
    return new LookupSums(shape);
  }

  @Override
  public void select(int site, byte[] states, int from, int chains) {
    for (int chain = 0; chain < chains; chain += HALF) {
      short[] block = picks[chain / LANES];
      int to = site * LANES + chain % LANES;
      for (int lane = 0; lane < QUARTER; lane++) {
        block[to + 2 * lane] = states[from + chain + lane];
        block[to + 2 * lane + 1] = states[from + chain + QUARTER + lane];
      }
    }
  }

  @Override
  public void add(short[] table, int chunk, int chains) {
    int from = chunk * DenseTables.CHUNK;
    int to = Math.min(from + DenseTables.CHUNK, sites);
    for (int block = 0; block < chains / LANES; block++) {
      for (int state = 0; state < q; state += TILE) {
        sumTile(table, q, state, picks[block], from * LANES, to * LANES, ofChunk);
      }
      if (chunk == 0) {
        Arrays.fill(sums[block], 0);
      }
      widen(ofChunk, sums[block]);
    }
  }

  @Override
  public int[] block(int chain) {
    return sums[chain / LANES];
  }

  /** Written out, because a vector that is kept in an array or passed on may be allocated. */
  private static void sumTile(
      short[] table, int q, int state, short[] picks, int from, int to, short[] out) {
    ShortVector low0 = ShortVector.zero(SHORTS);
    ShortVector low1 = low0;
    ShortVector low2 = low0;
    ShortVector low3 = low0;
    ShortVector low4 = low0;
    ShortVector low5 = low0;
    ShortVector low6 = low0;
    ShortVector high0 = low0;
    ShortVector high1 = low0;
    ShortVector high2 = low0;
    ShortVector high3 = low0;
    ShortVector high4 = low0;
    ShortVector high5 = low0;
    ShortVector high6 = low0;
    for (int pick = from, at = state * q; pick < to; pick += LANES, at += q * q) {
      VectorShuffle<Short> low = ShortVector.fromArray(SHORTS, picks, pick).toShuffle();
      VectorShuffle<Short> high = ShortVector.fromArray(SHORTS, picks, pick + HALF).toShuffle();
      ShortVector row = ShortVector.fromArray(SHORTS, table, at);
      low0 = low0.add(row.rearrange(low));
      high0 = high0.add(row.rearrange(high));
      row = ShortVector.fromArray(SHORTS, table, at + q);
      low1 = low1.add(row.rearrange(low));
      high1 = high1.add(row.rearrange(high));
      row = ShortVector.fromArray(SHORTS, table, at + 2 * q);
      low2 = low2.add(row.rearrange(low));
      high2 = high2.add(row.rearrange(high));
      row = ShortVector.fromArray(SHORTS, table, at + 3 * q);
      low3 = low3.add(row.rearrange(low));
      high3 = high3.add(row.rearrange(high));
      row = ShortVector.fromArray(SHORTS, table, at + 4 * q);
      low4 = low4.add(row.rearrange(low));
      high4 = high4.add(row.rearrange(high));
      row = ShortVector.fromArray(SHORTS, table, at + 5 * q);
      low5 = low5.add(row.rearrange(low));
      high5 = high5.add(row.rearrange(high));
      row = ShortVector.fromArray(SHORTS, table, at + 6 * q);
      low6 = low6.add(row.rearrange(low));
      high6 = high6.add(row.rearrange(high));
    }
    int first = state * LANES;
    low0.intoArray(out, first);
    high0.intoArray(out, first + HALF);
    low1.intoArray(out, first + LANES);
    high1.intoArray(out, first + LANES + HALF);
    low2.intoArray(out, first + 2 * LANES);
    high2.intoArray(out, first + 2 * LANES + HALF);
    low3.intoArray(out, first + 3 * LANES);
    high3.intoArray(out, first + 3 * LANES + HALF);
    low4.intoArray(out, first + 4 * LANES);
    high4.intoArray(out, first + 4 * LANES + HALF);
    low5.intoArray(out, first + 5 * LANES);
    high5.intoArray(out, first + 5 * LANES + HALF);
    low6.intoArray(out, first + 6 * LANES);
    high6.intoArray(out, first + 6 * LANES + HALF);
  }

  private static void widen(short[] narrow, int[] wide) {
    for (int at = 0; at < wide.length; at += HALF) {
      IntVector pairs = ShortVector.fromArray(SHORTS, narrow, at).reinterpretAsInts();
      pairs
          .lanewise(VectorOperators.LSHL, 16)
          .lanewise(VectorOperators.ASHR, 16)
          .add(IntVector.fromArray(INTS, wide, at))
          .intoArray(wide, at);
      pairs
          .lanewise(VectorOperators.ASHR, 16)
          .add(IntVector.fromArray(INTS, wide, at + QUARTER))
          .intoArray(wide, at + QUARTER);
    }
  }
}
