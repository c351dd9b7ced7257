// C = A'B in doubles, where cuBLAS is missing. A block takes one entry of C, and its threads stride
// over the rows. Neighbouring blocks share a column of A, which then comes from the cache.
#include "device.cuh"

KERNEL(128)
cross_product(const double* __restrict__ a, const double* __restrict__ b, int rows, int columns_b, double* __restrict__ c,
              int stride) {
  i64 i = blockIdx.x / columns_b, j = blockIdx.x % columns_b;
  double *parts = (double*)shared_memory(), sum = 0;
  UNROLL_BY_4
  for (int row = threadIdx.x; row < rows; row += blockDim.x) sum += a[i * rows + row] * b[j * rows + row];
  parts[threadIdx.x] = sum;
  barrier();
  if (threadIdx.x > 0) return;
  for (int part = 1; part < (int)blockDim.x; part++) sum += parts[part];
  c[j * stride + i] = sum;
}
