// Gibbs sweeps of a network with more than two states. Threads: see chromatic.cuh.
//
// A Potts site with few neighbours and moderate weights takes the sparse draw, in O(degree log M).
// Any other site adds up its M energies in shared memory, which no weight can overflow.
#include "categorical.cuh"
#include "chromatic.cuh"

// Inverts the distribution function of the fields alone, corrected at the neighbours' states.
// `base` holds the M probabilities and then their running sums; a link's weight is exp(theta).
template <int DEGREE>
DEVICE u32 draw_sparse(Visit visit, const Link* links, Column column, const float* base, int states,
                       Four<u32> bits) {
  u32 neighbour[DEGREE], next = 0;
  float factor[DEGREE];
  UNROLL
  for (int i = 0; i < DEGREE; i++) {
    Link link = visit.begin + i < visit.end ? links[visit.begin + i] : Link{visit.site, 1};
    neighbour[i] = column[link.site];
    factor[i] = link.weight;
  }
  int widest = 1;
  while (2 * widest < states) widest *= 2;
  UNROLL
  for (int chain = 0; chain < 4; chain++) {
    int state[DEGREE];
    float excess[DEGREE], total = base[2 * states - 1];
    UNROLL
    for (int i = 0; i < DEGREE; i++) {
      state[i] = byte_of(neighbour[i], chain);
      // Neighbours that share a state telescope to the product of their factors.
      excess[i] = base[state[i]] * (factor[i] - 1);
      UNROLL
      for (int j = 0; j < i; j++) excess[i] *= state[j] == state[i] ? factor[j] : 1;
      total += excess[i];
    }
    float target = uniform(bits.at[chain]) * total;
    int drawn = 0;
    for (int step = widest; step > 0; step /= 2) {
      int probe = least(drawn + step, states - 1) - 1;
      float below = base[states + probe];
      UNROLL
      for (int i = 0; i < DEGREE; i++) below += kept_if(state[i] <= probe, excess[i]);
      drawn = below <= target ? probe + 1 : drawn;
    }
    next |= (u32)drawn << 8 * chain;
  }
  return next;
}

// `energy` is this thread's M floats, `stride` apart so that a warp meets no bank conflict.
DEVICE u32 draw_general(Visit visit, const Link* links, Column column, const float* fields,
                        const float* table, int states, float* energy, int stride, Four<u32> bits) {
  u32 next = 0;
  UNROLL
  for (int chain = 0; chain < 4; chain++) {
    for (int a = 0; a < states; a++) energy[a * stride] = fields[a];
    for (int at = visit.begin; at < visit.end; at++) {
      Link link = links[at];
      int b = byte_of(column[link.site], chain);
      if (table) {
        for (int a = 0; a < states; a++) energy[a * stride] += link.weight * table[a * states + b];
      } else {
        energy[b * stride] += link.weight;
      }
    }
    next |= (u32)draw_from_energies(energy, stride, states, uniform(bits.at[chain])) << 8 * chain;
  }
  return next;
}

// `site_tables` is [site][2M]: see draw_sparse, or else the fields, in log2 units like the weights.
// `table` is B, or null for Potts.
KERNEL(512)
potts_sweep(u32* cells, const u32* clamps, u32* history, int sites, int tiles,
            const int* colour_start, int colours, const Visit* visits,
            const Link* __restrict__ links, int first, int count, u64 key, int staged,
            const float* __restrict__ site_tables, const float* __restrict__ table, int states) {
  Sweeps run{cells, clamps, history, sites, tiles, colour_start, colours, visits, first, count, key};
  u32* shared = (u32*)shared_memory();
  float* energy = (float*)shared + (staged ? sites * blockDim.x : 0) + threadIdx.y * blockDim.x + threadIdx.x;
  int threads = blockDim.x * blockDim.y;
  run_sweeps(run, staged ? shared : nullptr, [=](Visit visit, Column column, Four<u32> bits) {
    const float* own = site_tables + (i64)visit.site * 2 * states;
    int degree = visit.end - visit.begin;
    if (!visit.sparse) return draw_general(visit, links, column, own, table, states, energy, threads, bits);
    if (degree <= 1) return draw_sparse<1>(visit, links, column, own, states, bits);
    if (degree <= 2) return draw_sparse<2>(visit, links, column, own, states, bits);
    return draw_sparse<4>(visit, links, column, own, states, bits);
  });
}
