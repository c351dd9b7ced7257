// Counts of each state at each site; an item is site * states + state. Threads: see tally.cuh.
#include "tally.cuh"

KERNEL(128)
state_sums(i64 first_block, const Four<u32>* __restrict__ history, int sweeps, int sites, int tiles,
           const float* __restrict__ weights, int groups, int run, float scale, int items, i64* sums) {
  Tally tally{first_block, history, sweeps, sites, tiles, weights, groups, run, scale, items, sums};
  int states = items / sites;
  add_up(tally, [=](int item, int tile) {
    u32 wanted = item % states * 0x01010101u;
    return count_tile(tally, tile, item / states, item / states, [=](u32 a, u32) { return equal_bytes(a, wanted); });
  });
}
