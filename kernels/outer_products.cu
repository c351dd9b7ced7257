// Writes v_a v_b, a >= b, for a run of rows of a dense Z, as [row][product]. One matrix product with
// the Polya-Gamma draws then gives every chain's precision matrix. A thread takes one product.
#include "device.cuh"

KERNEL(128)
outer_products(const float* __restrict__ vectors, int rows, int width, int count, float* __restrict__ products) {
  i64 row = thread_in_grid();
  int a, b;
  split_triangle(peel(row, width * (width + 1) / 2), a, b);
  if (row < count) products[thread_in_grid()] = vectors[(i64)(a - 1) * rows + row] * vectors[(i64)b * rows + row];
}
