// Turns fixed-point sums into floats, a thread each, which halves the bytes sent to the host.
#include "device.cuh"

KERNEL(128)
fixed_to_floats(const i64* __restrict__ sums, i64 count, double unit, float* __restrict__ values) {
  i64 at = thread_in_grid();
  if (at < count) values[at] = (float)(sums[at] * unit);
}
