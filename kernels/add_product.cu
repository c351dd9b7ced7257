// y += A x in doubles, where cuBLAS is missing. A is column by column, and a thread takes one row.
#include "device.cuh"

KERNEL(128)
add_product(const double* __restrict__ a, int rows, int columns, const double* __restrict__ x, double* __restrict__ y) {
  i64 row = thread_in_grid();
  if (row >= rows) return;
  double sum = 0;
  UNROLL_BY_4
  for (i64 column = 0; column < columns; column++) sum += a[column * rows + row] * x[column];
  y[row] += sum;
}
