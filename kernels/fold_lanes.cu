// Ends the sums of lanes.cuh: [item][group][lane] becomes [group][item]. A thread takes one result.
#include "device.cuh"

KERNEL(128)
fold_lanes(const double* __restrict__ by_lane, int items, int groups, int lanes, double* __restrict__ sums) {
  i64 item = thread_in_grid();
  int group = peel(item, groups);
  if (item >= items) return;
  double sum = 0;
  for (int lane = 0; lane < lanes; lane++) sum += by_lane[thread_in_grid() * lanes + lane];
  sums[(i64)group * items + item] = sum;
}
