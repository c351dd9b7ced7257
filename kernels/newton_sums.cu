// Sums of count_rows' values over the segments of one block's levels, as [segment][entry][chain]. With z
// a row's loadings times the factor, the entries are the log density, the variance, the residual times
// each z_a, and the variance times each z_a z_b for a >= b. A thread takes one sum.
#include "device.cuh"

KERNEL(128)
newton_sums(const double* __restrict__ values, const float* __restrict__ loadings, int rows, int chains, int width,
            const int* __restrict__ segment_start, int segments, const int* __restrict__ sorted_rows,
            double* __restrict__ sums) {
  i64 segment = thread_in_grid();
  int chain = peel(segment, chains), entry = peel(segment, 2 + width + width * (width + 1) / 2);
  if (segment >= segments) return;

  int which = least(entry, 2), a = entry - 2, b = -1;
  if (a >= width) {
    split_triangle(a - width, a, b);
    a--;
    which = 1;
  }
  double sum = 0;
  for (int at = segment_start[segment]; at < segment_start[segment + 1]; at++) {
    i64 row = sorted_rows[at];
    double term = values[((i64)which * rows + row) * chains + chain];
    if (a >= 0) term *= loadings[(i64)a * rows + row];
    if (b >= 0) term *= loadings[(i64)b * rows + row];
    sum += term;
  }
  sums[thread_in_grid()] = sum;
}
