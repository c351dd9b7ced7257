// Adds up one block's u_a, u_a u_b and g_a u_b, the score of its factor. `pulls` holds g by segment,
// from level_sums. An item is [level][a][b]; threads: see lanes.cuh.
#include "gaussian.cuh"
#include "lanes.cuh"

KERNEL(128)
effect_sums(const float* __restrict__ effects, const float* __restrict__ pulls, const int* __restrict__ pull_start,
            int levels, int width, int chains, int groups, int lanes, double* __restrict__ means,
            double* __restrict__ squares, double* __restrict__ scores) {
  Lane lane(chains, groups, lanes);
  i64 level = lane.item;
  int b = peel(level, width), a = peel(level, width);
  if (level >= levels) return;
  double totals[3] = {};
  lane.sum(totals, [&](int chain, float* sums) {
    float first = effects[(level * width + a) * chains + chain], second = effects[(level * width + b) * chains + chain];
    sums[0] += first;
    sums[1] += first * second;
    sums[2] += over_segments(pulls + chain, pull_start, (int)level, width, a, chains) * second;
  });
  i64 slots = groups * lanes;
  if (b == 0) means[(level * width + a) * slots + (thread_in_grid() - lane.item * slots)] += totals[0];
  squares[thread_in_grid()] += totals[1];
  scores[thread_in_grid()] += totals[2];
}
