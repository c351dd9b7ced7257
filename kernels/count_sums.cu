// As row_sums, for counts. With a dispersion it also adds up its score.
#include "counts.cuh"
#include "lanes.cuh"

KERNEL(128)
count_sums(COUNTS_PARAMETERS, int groups, int lanes, float* __restrict__ residuals,
           double* __restrict__ residual_sums, double* __restrict__ variance_sums,
           double* __restrict__ dispersion_sums) {
  Lane lane(chains, groups, lanes);
  if (lane.item >= rows) return;
  for (int chain = lane.begin; chain < lane.end; chain += lane.step) {
    Row row = COUNTS.at((int)lane.item, chain);
    residuals[lane.item * chains + chain] = (float)row.residual();
    residual_sums[thread_in_grid()] += row.residual();
    variance_sums[thread_in_grid()] += row.variance();
    if (dispersed && row.size > 0) {
      dispersion_sums[thread_in_grid()] += row.dispersion_score(row.rate) - row.dispersion_score(row.count / row.size);
    }
  }
}
