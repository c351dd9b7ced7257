// Each recorded cell's indicators less their conditional chances given the rest of its chain.
//
// A thread takes one cell, and neighbouring threads take neighbouring chains. The residuals of a
// cell sum to zero, so that of state 0 is not kept.
#include "device.cuh"

// `history` is [sweep][tile][site][64 chains], `clamps` one such sweep or null, and `residuals`
// [sweep][tile][site][state - 1][64 chains]. Energies are in units of log 2.
KERNEL(128)
site_residuals(const u8* __restrict__ history, const u8* __restrict__ clamps, i64 cells, i64 sweep_cells,
               int sites, int states, const int* __restrict__ start, const int* __restrict__ neighbours,
               const float* __restrict__ weights, const float* __restrict__ fields,
               const float* __restrict__ table, float* residuals) {
  i64 cell = thread_in_grid();
  if (cell >= cells) return;
  int site = (int)(cell / 64 % sites);
  const u8* chain = history + (cell - 64 * (i64)site);
  float* own = residuals + cell / 64 * 64 * (states - 1) + cell % 64;
  bool clamped = clamps && clamps[cell % sweep_cells];
  float highest = 0;
  for (int state = 1; state < states; state++) {
    float energy = fields[site * states + state];
    for (int link = start[site]; link < start[site + 1] && !clamped; link++) {
      energy += weights[link] * table[state * states + chain[64 * (i64)neighbours[link]]];
    }
    own[64 * (state - 1)] = energy;
    highest = larger(highest, energy);
  }
  float total = exp2_of(-highest);
  for (int state = 1; state < states; state++) total += exp2_of(own[64 * (state - 1)] - highest);
  float share = reciprocal(total);
  for (int state = 1; state < states; state++) {
    float chance = share * exp2_of(own[64 * (state - 1)] - highest);
    own[64 * (state - 1)] = kept_if(!clamped, (history[cell] == state) - chance);
  }
}
