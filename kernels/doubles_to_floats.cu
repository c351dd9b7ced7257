// Rounds the fixed part of each row's predictor, a thread each, so that no sampler touches a double.
#include "device.cuh"

KERNEL(128)
doubles_to_floats(const double* __restrict__ doubles, int count, float* __restrict__ floats) {
  i64 at = thread_in_grid();
  if (at < count) floats[at] = (float)doubles[at];
}
