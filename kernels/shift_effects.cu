// Redraws the effects along unit directions d that change no predictor: u += (xi - d'u) d.
// The shifts of one launch share no effect. x runs over shifts and chains, and y over slices of a
// shift's entries, whose parts of d'u meet in shared memory.
#include "device.cuh"

KERNEL(256)
shift_effects(const int* __restrict__ shifts, int count, const int* __restrict__ start,
              const int* __restrict__ effect, const float* __restrict__ weight,
              const float* __restrict__ normals, int chains, float* effects) {
  i64 index = thread_in_grid();
  int chain = peel(index, chains), slices = blockDim.y;
  // Threads past the last shift have no entries, but must still reach the barrier.
  int shift = shifts[least(index, (i64)count - 1)], begin = start[shift] + threadIdx.y, end = index < count ? start[shift + 1] : 0;
  float *parts = (float*)shared_memory() + threadIdx.x, part = 0;
  UNROLL_BY_4
  for (int at = begin; at < end; at += slices) part += weight[at] * effects[(i64)effect[at] * chains + chain];
  parts[threadIdx.y * blockDim.x] = part;
  barrier();
  float move = normals[(i64)shift * chains + chain];
  for (int slice = 0; slice < slices; slice++) move -= parts[slice * blockDim.x];
  for (int at = begin; at < end; at += slices) effects[(i64)effect[at] * chains + chain] += move * weight[at];
}
