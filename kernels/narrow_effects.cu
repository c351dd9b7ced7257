// Draws a block with few effects in a level, such as a group's intercept and slopes. A thread takes
// one level and one chain; its small matrix is interleaved with the others' in shared memory.
#include "gaussian.cuh"

KERNEL(128)
narrow_effects(const float* __restrict__ precisions, const int* __restrict__ precision_start,
               const float* __restrict__ pulls, const int* __restrict__ pull_start,
               const float* __restrict__ normals, float* __restrict__ effects, int levels, int width, int chains) {
  i64 level = thread_in_grid();
  int chain = peel(level, chains);
  if (level >= levels) return;
  draw_level<false>({precisions, precision_start, pulls, pull_start, normals, effects, width, chains}, (int)level,
                    chain, {(float*)shared_memory() + threadIdx.x, width, (int)blockDim.x});
}
