// Gibbs sweeps of a full Potts model, one site at a time. States are bytes, [site][chain].
//
// x runs over the block's chains, and y over slices of the other sites. Each thread sums its slice's
// couplings for every state in registers and adds them, as integers, to the chain's sums in shared
// memory. After a barrier, the first slice's thread draws the state. The couplings are multiplied by
// `scale`, and each 64 chains have their own fields unless `field_stride` is 0.
#include "categorical.cuh"
#include "dense.cuh"
#include "philox.cuh"

template <int OCTETS>
DEVICE void add_slice(const Four<u32>* couplings, const u8* cells, int sites, int states, int chains, int* sums) {
  int slices = blockDim.y, totals[8 * OCTETS] = {};
  for (int other = threadIdx.y; other < sites;) {
    u32 words[4 * OCTETS] = {};
    int stop = least(sites, other + PACKED_TERMS * slices);
    UNROLL_BY_4
    for (; other < stop; other += slices) {
      const Four<u32>* row = couplings + other * OCTETS * states + cells[(i64)other * chains];
      UNROLL
      for (int octet = 0; octet < OCTETS; octet++) {
        Four<u32> eight = row[octet * states];
        UNROLL
        for (int i = 0; i < 4; i++) words[4 * octet + i] += eight.at[i];
      }
    }
    UNROLL
    for (int i = 0; i < 4 * OCTETS; i++) {
      totals[2 * i] += words[i] & 0xffff;
      totals[2 * i + 1] += words[i] >> 16;
    }
  }
  UNROLL
  for (int a = 0; a < 8 * OCTETS; a++) {
    if (a < states) atomic_add(sums + a * blockDim.x, totals[a]);
  }
}

KERNEL(512)
dense_sweep(u8* all_cells, int sites, int states, int chains, const Four<u32>* __restrict__ couplings,
            const int* __restrict__ largest, const float* __restrict__ all_fields, float scale, int field_stride,
            int first, int count, u64 key) {
  int stride = blockDim.x, chain = blockIdx.x * stride + threadIdx.x, octets = (states + 7) / 8;
  int* sums = (int*)shared_memory() + threadIdx.x;
  float* energy = (float*)(sums + states * stride);
  u8* cells = all_cells + chain;
  float step = scale * grid_step(largest);
  for (int a = threadIdx.y; a < states; a += blockDim.y) sums[a * stride] = 0;
  barrier();
  for (int sweep = first; sweep < first + count; sweep++) {
    for (int site = 0; site < sites; site++) {
      const Four<u32>* own = couplings + (i64)site * sites * octets * states;
      if (octets == 1) add_slice<1>(own, cells, sites, states, chains, sums);
      if (octets == 2) add_slice<2>(own, cells, sites, states, chains, sums);
      if (octets == 3) add_slice<3>(own, cells, sites, states, chains, sums);
      if (octets == 4) add_slice<4>(own, cells, sites, states, chains, sums);
      barrier();
      if (threadIdx.y == 0) {
        // The offsets that every state shares go before the sum is rounded to a float.
        int offset = (sites - 1) * (GRID_STEPS + 1);
        const float* fields = all_fields + (blockIdx.x * blockDim.x / 64 * field_stride + site * states);
        for (int a = 0; a < states; a++) {
          energy[a * stride] = LOG2_E * (fields[a] + step * (sums[a * stride] - offset));
          sums[a * stride] = 0;
        }
        float u = uniform(philox(key, site, chain, sweep, 0).at[0]);
        cells[(i64)site * chains] = (u8)draw_from_energies(energy, stride, states, u);
      }
      barrier();
    }
  }
}
