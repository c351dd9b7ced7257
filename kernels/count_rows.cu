// Each row's log density, variance and residual in each chain, as [which][row][chain], a thread each.
#include "counts.cuh"

KERNEL(128)
count_rows(COUNTS_PARAMETERS, double* __restrict__ values) {
  i64 rest = thread_in_grid(), cells = (i64)rows * chains;
  int chain = peel(rest, chains);
  if (rest >= rows) return;
  Row row = COUNTS.at((int)rest, chain);
  values[thread_in_grid()] = row.log_density();
  values[cells + thread_in_grid()] = row.variance();
  values[2 * cells + thread_in_grid()] = row.residual();
}
