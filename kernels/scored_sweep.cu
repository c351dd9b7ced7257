// Gibbs sweeps of a network of scores. Threads: see chromatic.cuh, where a visit here runs over its
// site's ends, and a link names an end. A thread's energies are in shared memory, as in potts_sweep.
#include "categorical.cuh"
#include "chromatic.cuh"
#include "scores.cuh"

// `fields` is [site][state] and `link_start` [end], in log2 units like the weights.
KERNEL(512)
scored_sweep(u32* cells, const u32* clamps, u32* history, int sites, int tiles,
             const int* colour_start, int colours, const Visit* visits,
             const Link* __restrict__ links, int first, int count, u64 key, int staged,
             const float* __restrict__ fields, const float* __restrict__ values, int states,
             const int* __restrict__ site_of, const int* __restrict__ link_start) {
  Sweeps run{cells, clamps, history, sites, tiles, colour_start, colours, visits, first, count, key};
  Scores scores{values, site_of, nullptr, states};
  u32* shared = (u32*)shared_memory();
  float* energy = (float*)shared + (staged ? sites * blockDim.x : 0) + threadIdx.y * blockDim.x + threadIdx.x;
  int stride = blockDim.x * blockDim.y;
  run_sweeps(run, staged ? shared : nullptr, [=](Visit visit, Column column, Four<u32> bits) {
    u32 next = 0;
    UNROLL
    for (int chain = 0; chain < 4; chain++) {
      for (int a = 0; a < visit.states; a++) energy[a * stride] = fields[visit.site * states + a];
      for (int end = visit.begin; end < visit.end; end++) {
        float pull = 0;
        for (int at = link_start[end]; at < link_start[end + 1]; at++) {
          Link link = links[at];
          pull += link.weight * scores.at(link.site, byte_of(column[site_of[link.site]], chain));
        }
        for (int a = 0; a < visit.states; a++) energy[a * stride] += pull * scores.at(end, a);
      }
      next |= (u32)draw_from_energies(energy, stride, visit.states, uniform(bits.at[chain])) << 8 * chain;
    }
    return next;
  });
}
