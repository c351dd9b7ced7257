// Works out each row's residual in each chain, and adds up the residuals and the binomial variances.
// X' times the former is the score of beta. An item is a row; threads: see lanes.cuh.
#include "lanes.cuh"
#include "predictor.cuh"

KERNEL(128)
row_sums(PREDICTOR_PARAMETERS, const int* __restrict__ successes, const int* __restrict__ trials, int groups,
         int lanes, float* __restrict__ residuals, double* __restrict__ residual_sums,
         double* __restrict__ variance_sums) {
  Lane lane(chains, groups, lanes);
  if (lane.item >= rows) return;
  int row = (int)lane.item;
  float hits = successes[row], misses = trials[row] - successes[row];
  double totals[2] = {};
  lane.sum(totals, [&](int chain, float* sums) {
    // Both chances are found without a subtraction, so each keeps its digits when it is tiny.
    float eta = PREDICTOR.at(row, chain), odds = exp_of(least(eta, -eta));
    float likely = reciprocal(1 + odds), unlikely = odds * likely;
    float residual = eta > 0 ? hits * unlikely - misses * likely : hits * likely - misses * unlikely;
    residuals[(i64)row * chains + chain] = residual;
    sums[0] += residual;
    sums[1] += (hits + misses) * likely * unlikely;
  });
  residual_sums[thread_in_grid()] += totals[0];
  variance_sums[thread_in_grid()] += totals[1];
}
