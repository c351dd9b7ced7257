// Sums of B(x_low, x_high) over a working set of pairs. Threads: see tally.cuh.
#include "tally.cuh"

template <class Value>
DEVICE float look_up_tile(const Tally& tally, int tile, int low, int high, Value value) {
  float sum = 0;
  for (int word = 0; word < 4 * TILE_QUADS; word++) {
    const u32 *a = (const u32*)tally.row(tile, low) + word, *b = (const u32*)tally.row(tile, high) + word;
    float values[4] = {};
    for (int sweep = 0; sweep < tally.sweeps; sweep++) {
      u32 x = a[4 * sweep * tally.sweep_stride()], y = b[4 * sweep * tally.sweep_stride()];
      UNROLL
      for (int chain = 0; chain < 4; chain++) values[chain] += value(byte_of(x, chain), byte_of(y, chain));
    }
    UNROLL
    for (int chain = 0; chain < 4; chain++) {
      sum += values[chain] * (tally.weights ? tally.weights[tile * 64 + 4 * word + chain] : 1);
    }
  }
  return sum;
}

// `pairs` is [item][low, high], or null for the whole lower triangle. B is `table` if there is one,
// else the product if `ising`, else agreement. With `site_of`, the pairs are of ends and the table holds scores.
KERNEL(128)
pair_sums(i64 first_block, const Four<u32>* __restrict__ history, int sweeps, int sites, int tiles,
          const float* __restrict__ weights, int groups, int run, float scale, int items, i64* sums,
          const int* __restrict__ pairs, int ising, const float* __restrict__ table, int states,
          const int* __restrict__ site_of) {
  Tally tally{first_block, history, sweeps, sites, tiles, weights, groups, run, scale, items, sums};
  add_up(tally, [=](int item, int tile) {
    int low, high;
    if (pairs) {
      low = pairs[2 * (i64)item];
      high = pairs[2 * (i64)item + 1];
    } else {
      split_triangle(item, high, low);
    }
    if (site_of) {
      return look_up_tile(tally, tile, site_of[low], site_of[high],
                          [=](int a, int b) { return table[low * states + a] * table[high * states + b]; });
    }
    if (table) return look_up_tile(tally, tile, low, high, [=](int a, int b) { return table[a * states + b]; });
    if (ising) return count_tile(tally, tile, low, high, [](u32 a, u32 b) { return a & b; });
    return count_tile(tally, tile, low, high, [](u32 a, u32 b) { return equal_bytes(a, b); });
  });
}
