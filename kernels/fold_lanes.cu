// Ends the sums of lanes.cuh: [item][group][lane] becomes [group][item]. A thread takes one result.
// As floats the results are still finer than their terms, and half the bytes for the host.
#include "device.cuh"

KERNEL(128)
fold_lanes(const double* __restrict__ by_lane, int items, int groups, int lanes, float* __restrict__ sums) {
  i64 item = thread_in_grid();
  int group = peel(item, groups);
  if (item >= items) return;
  double sum = 0;
  for (int lane = 0; lane < lanes; lane++) sum += by_lane[thread_in_grid() * lanes + lane];
  sums[(i64)group * items + item] = (float)sum;
}
