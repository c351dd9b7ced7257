// Adds the chains' present states to the counts of a full Potts model. A block takes one pair of sites,
// or after the pairs one site, and builds its table in shared memory; a thread takes four chains at a time.
#include "device.cuh"

KERNEL(128)
dense_counts(const u32* __restrict__ cells, int sites, int states, int chains, float* __restrict__ pair_counts,
             float* __restrict__ state_counts) {
  int* table = (int*)shared_memory();
  int pairs = (int)((i64)sites * (sites - 1) / 2), words = chains / 4;
  bool is_pair = (int)blockIdx.x < pairs;
  int high = blockIdx.x - pairs, low = high;
  if (is_pair) split_triangle(blockIdx.x, high, low);
  int size = is_pair ? states * states : states, row_length = is_pair ? states : 0;
  for (int at = threadIdx.x; at < size; at += blockDim.x) table[at] = 0;
  barrier();
  for (int word = threadIdx.x; word < words; word += blockDim.x) {
    u32 a = cells[(i64)low * words + word], b = cells[(i64)high * words + word];
    UNROLL
    for (int chain = 0; chain < 4; chain++) atomic_add(table + byte_of(a, chain) * row_length + byte_of(b, chain), 1);
  }
  barrier();
  float* counts = is_pair ? pair_counts + (i64)blockIdx.x * size : state_counts + high * size;
  for (int at = threadIdx.x; at < size; at += blockDim.x) counts[at] += table[at];
}
