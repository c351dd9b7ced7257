// Finds the largest magnitude among the couplings, as its bits, which order as the floats do.
// Threads stride over the array; `largest` starts at zero.
#include "device.cuh"

KERNEL(128)
dense_largest(const float* __restrict__ couplings, int count, int* largest) {
  float most = 0;
  UNROLL_BY_4
  for (i64 at = thread_in_grid(); at < count; at += (i64)gridDim.x * blockDim.x) {
    most = larger(most, larger(couplings[at], -couplings[at]));
  }
  atomic_max(largest, (int)(bits_of_float(most) & 0x7fffffff));
}
