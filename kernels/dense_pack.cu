// Rounds the couplings [pair][low's state][high's state] into the layout of dense.cuh. A thread
// writes one octet of states.
#include "dense.cuh"

KERNEL(128)
dense_pack(const float* __restrict__ couplings, const int* __restrict__ largest, int sites, int states,
           Four<u32>* __restrict__ packed) {
  i64 site = thread_in_grid();
  int b = peel(site, states), octet = peel(site, (states + 7) / 8);
  i64 other = peel(site, sites);
  if (site >= sites) return;
  bool is_high = other < site;
  i64 pair = is_high ? site * (site - 1) / 2 + other : other * (other - 1) / 2 + site;
  float per_step = reciprocal(grid_step(largest));
  Four<u32> words{};
  UNROLL
  for (int i = 0; i < 8; i++) {
    int a = 8 * octet + i;
    if (a < states && other != site) {
      float coupling = couplings[pair * states * states + (is_high ? b * states + a : a * states + b)];
      words.at[i / 2] |= (u32)(int)(coupling * per_step + (GRID_STEPS + 1.5f)) << 16 * (i % 2);
    }
  }
  packed[thread_in_grid()] = words;
}
