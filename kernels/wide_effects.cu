// The batched Cholesky draw for a general Z. A block of threads takes one level and one chain, and a
// thread some rows of the matrix. The matrix is in shared memory, or in `workspace` if that is not null.
#include "gaussian.cuh"

KERNEL(256)
wide_effects(const float* __restrict__ precisions, const int* __restrict__ precision_start,
             const float* __restrict__ pulls, const int* __restrict__ pull_start,
             const float* __restrict__ normals, float* __restrict__ effects, int first, int width, int chains,
             float* workspace) {
  i64 level = (i64)first + blockIdx.x;
  int chain = peel(level, chains);
  float* values = workspace ? workspace + (i64)blockIdx.x * (width * (width + 3) / 2) : (float*)shared_memory();
  draw_level<true>({precisions, precision_start, pulls, pull_start, normals, effects, width, chains}, (int)level,
                   chain, {values, width, 1});
}
