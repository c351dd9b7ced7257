// Sums of the residuals of site_residuals.cu. An item is a pair, which gets a term from each end, or
// after the pairs, site * (states - 1) + state - 1. Threads: see tally.cuh.
#include "tally.cuh"

// `table` is B(state, other) - B(0, other), scaled so that no term here is larger than 1.
KERNEL(128)
residual_sums(const Four<u32>* __restrict__ history, int sweeps, int sites, int tiles,
              const float* __restrict__ weights, int groups, int run, float scale, int items, i64* sums,
              const int* __restrict__ pairs, int pair_count, const float* __restrict__ table, int states,
              const float* __restrict__ residuals) {
  Tally tally{history, sweeps, sites, tiles, weights, groups, run, scale, items, sums};
  add_up(tally, [=](int item, int tile) {
    float sum = 0;
    for (int sweep = 0; sweep < sweeps; sweep++) {
      i64 first_row = ((i64)sweep * tiles + tile) * sites;
      const u8* cells = (const u8*)history + 64 * first_row;
      const float* own = residuals + 64 * first_row * (states - 1);
      for (int chain = 0; chain < 64; chain++) {
        float term = 0;
        if (item >= pair_count) {
          term = own[64 * (i64)(item - pair_count) + chain];
        } else {
          i64 low = pairs[2 * (i64)item], high = pairs[2 * (i64)item + 1];
          int at_low = cells[64 * low + chain], at_high = cells[64 * high + chain];
          for (int state = 1; state < states; state++) {
            term += own[64 * (low * (states - 1) + state - 1) + chain] * table[state * states + at_high] +
                    own[64 * (high * (states - 1) + state - 1) + chain] * table[state * states + at_low];
          }
        }
        sum += weights ? term * weights[tile * 64 + chain] : term;
      }
    }
    return sum;
  });
}
