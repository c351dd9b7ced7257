// Counts, for every pair of sites, the samples in which both are 1 (Ising) or agree (Potts).
//
// A block of 16 x 16 threads takes a 64 x 64 tile of the lower triangle (blockIdx.x) and a run of
// sample words (blockIdx.y). A thread keeps 4 x 4 counts in registers, so two 128-bit loads, which
// the rest of the block shares through L1, feed 16 bit counts of 32 samples each.
#include "device.cuh"

KERNEL(256)
pair_scan(const Four<u32>* __restrict__ packed, int sites, int padded_sites, int words, int planes,
          int ising, i64 scale, i64* sums) {
  int tile_row, tile_column;
  split_triangle(blockIdx.x, tile_row, tile_column);
  int high = (tile_row - 1) * 64 + 4 * threadIdx.y, low = tile_column * 64 + 4 * threadIdx.x;
  if (low > high || high >= sites) return;
  int run = (words + gridDim.y - 1) / gridDim.y, begin = blockIdx.y * run, end = least(begin + run, words);
  int stride = padded_sites / 4, counts[4][4] = {};
  const Four<u32>* row = packed + (i64)begin * planes * stride;
  if (ising) {
    UNROLL_BY_4
    for (int word = begin; word < end; word++, row += stride) {
      Four<u32> a = row[high / 4], b = row[low / 4];
      UNROLL
      for (int i = 0; i < 16; i++) counts[i / 4][i % 4] += bit_count(a.at[i / 4] & b.at[i % 4]);
    }
  } else {
    for (int word = begin; word < end; word++) {
      u32 differ[16] = {};
      for (int plane = 0; plane < planes; plane++, row += stride) {
        Four<u32> a = row[high / 4], b = row[low / 4];
        UNROLL
        for (int i = 0; i < 16; i++) differ[i] |= a.at[i / 4] ^ b.at[i % 4];
      }
      UNROLL
      for (int i = 0; i < 16; i++) counts[i / 4][i % 4] += bit_count(~differ[i]);
    }
  }
  UNROLL
  for (int i = 0; i < 16; i++) {
    i64 j = low + i % 4, k = high + i / 4;
    if (j < k && k < sites) atomic_add(sums + k * (k - 1) / 2 + j, counts[i / 4][i % 4] * scale);
  }
}
