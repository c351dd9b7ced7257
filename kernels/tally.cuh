// Sums of a statistic over the recorded sweeps, for groups of chains.
//
// A thread takes one statistic and a run of tiles; neighbouring threads take neighbouring
// statistics, which share rows. Sums are 64-bit fixed point, so atomic adds give the same result in
// any order.
#pragma once
#include "device.cuh"

constexpr int TILE_QUADS = 4;  // 128-bit loads in a tile's row of 64 chains

struct Tally {
  i64 first_block;           // a long job is cut into several launches
  const Four<u32>* history;  // [sweep][tile][site][64 chains], at most 255 sweeps
  int sweeps, sites, tiles;
  const float* weights;  // of each chain; may be null
  int groups, run;       // a thread takes `run` tiles of one group
  float scale;           // the fixed-point value of 1
  int items;
  i64* sums;  // [group][item]

  DEVICE i64 sweep_stride() const { return (i64)tiles * sites * TILE_QUADS; }
  DEVICE const Four<u32>* row(int tile, int site) const {
    return history + ((i64)tile * sites + site) * TILE_QUADS;
  }
};

// 1 in each byte where the two words agree.
DEVICE u32 equal_bytes(u32 a, u32 b) {
  u32 differ = a ^ b;
  return ~(((differ & 0x7f7f7f7fu) + 0x7f7f7f7fu) | differ) >> 7 & 0x01010101u;
}

// The weighted number of hits in one tile. hits(a, b) marks bytes of two rows' words with 0 or 1.
template <class Hits>
DEVICE float count_tile(const Tally& tally, int tile, int low, int high, Hits hits) {
  u32 counts[4 * TILE_QUADS] = {};
  const Four<u32>*a = tally.row(tile, low), *b = tally.row(tile, high);
  for (int sweep = 0; sweep < tally.sweeps; sweep++) {
    UNROLL
    for (int quad = 0; quad < TILE_QUADS; quad++) {
      Four<u32> x = a[quad], y = b[quad];
      UNROLL
      for (int i = 0; i < 4; i++) counts[4 * quad + i] += hits(x.at[i], y.at[i]);
    }
    a += tally.sweep_stride();
    b += tally.sweep_stride();
  }
  if (!tally.weights) {
    u32 halves = 0;
    UNROLL
    for (int i = 0; i < 4 * TILE_QUADS; i++) halves += (counts[i] & 0xff00ffu) + (counts[i] >> 8 & 0xff00ffu);
    return (int)((halves & 0xffff) + (halves >> 16));
  }
  float sum = 0;
  UNROLL
  for (int i = 0; i < 4 * TILE_QUADS; i++) {
    Four<float> weight = ((const Four<float>*)tally.weights)[tile * 4 * TILE_QUADS + i];
    UNROLL
    for (int chain = 0; chain < 4; chain++) sum += weight.at[chain] * byte_of(counts[i], chain);
  }
  return sum;
}

// Adds of_tile(item, tile) over this thread's tiles to its group's sum.
template <class OfTile>
DEVICE void add_up(const Tally& tally, OfTile of_tile) {
  int group_tiles = tally.tiles / tally.groups, runs = (group_tiles + tally.run - 1) / tally.run;
  i64 thread = tally.first_block * blockDim.x + thread_in_grid(), slice = thread / tally.items;
  if (slice >= (i64)tally.groups * runs) return;
  int item = (int)(thread - slice * tally.items), group = (int)slice / runs;
  int begin = group * group_tiles + (int)slice % runs * tally.run;
  int end = least(begin + tally.run, (group + 1) * group_tiles);
  i64 sum = 0;
  for (int tile = begin; tile < end; tile++) sum += (i64)(of_tile(item, tile) * tally.scale);
  if (sum) atomic_add(tally.sums + (i64)group * tally.items + item, sum);
}
