// Redraws the effects along unit directions d that change no predictor: u += (xi - d'u) d.
// The shifts of one launch share no effect. A thread takes one shift and one chain.
#include "device.cuh"

KERNEL(128)
shift_effects(const int* __restrict__ shifts, int count, const int* __restrict__ start,
              const int* __restrict__ effect, const float* __restrict__ weight,
              const float* __restrict__ normals, int chains, float* __restrict__ effects) {
  i64 index = thread_in_grid();
  int chain = peel(index, chains);
  if (index >= count) return;
  int shift = shifts[index], begin = start[shift], end = start[shift + 1];
  float move = normals[(i64)shift * chains + chain];
  UNROLL_BY_4
  for (int at = begin; at < end; at++) move -= weight[at] * effects[(i64)effect[at] * chains + chain];
  for (int at = begin; at < end; at++) effects[(i64)effect[at] * chains + chain] += move * weight[at];
}
