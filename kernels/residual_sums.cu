// Sums of residuals: a free cell's indicators less their chances given the rest of its chain.
//
// A block takes one site in a run of chains. For each recorded sweep, a thread first works out one
// chain's residuals in shared memory, and then sums one item over the run: a state of the site, or
// one of its pairs, whose other end adds its own term. Sums are in fixed point, as in tally.cuh.
#include "scores.cuh"

// `history` is [sweep][tile][site][64 chains], and `clamps` one such sweep or null. `sums` is
// [group][pair, then site and state]. `table` is B(state, other) - B(0, other), scaled so that no
// term is larger than 1. Energies are in units of log 2. With `site_of`, the table holds scores
// and the lists of neighbours and of partners are by end.
KERNEL(64)
residual_sums(i64 first_block, const u8* __restrict__ history, const u8* __restrict__ clamps, int sweeps, int sites,
              int tiles, int states, const int* __restrict__ start, const int* __restrict__ neighbours,
              const float* __restrict__ couplings, const float* __restrict__ fields, const float* __restrict__ table,
              const int* __restrict__ partner_start, const int* __restrict__ partners, const int* __restrict__ pair_of,
              int pairs, const float* __restrict__ weights, int groups, float scale, i64* sums,
              const int* __restrict__ site_of, const int* __restrict__ first_end) {
  Scores scores{table, site_of, first_end, states};
  i64 run = first_block + blockIdx.x;
  int site = peel(run, sites), width = blockDim.x, first_chain = (int)run * width;
  // An odd stride keeps the states of one chain in different banks.
  int stride = width + 1;
  int from = site_of ? first_end[site] : site, to = site_of ? first_end[site + 1] : site + 1;
  int partner_count = partner_start[to] - partner_start[from];
  float *residuals = (float*)shared_memory(), *own = residuals + threadIdx.x;
  i64 origin = (i64)(first_chain / 64) * sites * 64 + first_chain % 64;
  bool clamped = clamps && clamps[origin + 64 * (i64)site + threadIdx.x];
  float weight = kept_if(!clamped, weights ? weights[first_chain + threadIdx.x] : 1);
  i64* group_sums = sums + (i64)(first_chain / 64 / (tiles / groups)) * (pairs + sites * states);
  for (int sweep = 0; sweep < sweeps; sweep++) {
    const u8* cells = history + (i64)sweep * tiles * sites * 64 + origin;
    for (int state = 0; state < states; state++) own[state * stride] = fields[site * states + state];
    for (int end = from; end < to && !clamped; end++) {
      float pull = 0;
      for (int link = start[end]; link < start[end + 1]; link++) {
        int other = neighbours[link], there = cells[64 * (i64)(site_of ? site_of[other] : other) + threadIdx.x];
        if (site_of) pull += couplings[link] * scores.at(other, there);
        for (int state = 1; !site_of && state < states; state++) own[state * stride] += couplings[link] * table[state * states + there];
      }
      for (int state = 1; site_of && state < states; state++) own[state * stride] += pull * (scores.at(end, state) - scores.at(end, 0));
    }
    float highest = 0, total = 0;
    for (int state = 1; state < states; state++) highest = larger(highest, own[state * stride]);
    for (int state = 0; state < states; state++) total += own[state * stride] = exp2_of(own[state * stride] - highest);
    int present = cells[64 * (i64)site + threadIdx.x];
    float share = reciprocal(total);
    for (int state = 0; state < states; state++) own[state * stride] = weight * ((state == present) - share * own[state * stride]);
    barrier();
    for (int item = threadIdx.x; item < partner_count + states; item += width) {
      float sum = 0;
      int place = pairs + site * states + item - partner_count;
      if (item < partner_count) {
        int link = partner_start[from] + item, partner = partners[link], end = from;
        while (partner_start[end + 1] <= link) end++;
        const u8* other = cells + 64 * (i64)(site_of ? site_of[partner] : partner);
        place = pair_of[link];
        for (int chain = 0; chain < width; chain++) {
          for (int state = site_of ? 0 : 1; state < states; state++) {
            float term = site_of ? scores.at(end, state) * scores.at(partner, other[chain]) : table[state * states + other[chain]];
            sum += residuals[state * stride + chain] * term;
          }
        }
      } else {
        for (int chain = 0; chain < width; chain++) sum += residuals[(item - partner_count) * stride + chain];
      }
      atomic_add(group_sums + place, (i64)(sum * scale));
    }
    barrier();
  }
}
