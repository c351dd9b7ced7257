// C = A B' or C += A B' in floats, where cuBLAS is missing. A is m x k and B is n x k, column by
// column. A thread takes one entry, and adds its terms in runs, which keeps more digits.
#include "device.cuh"

constexpr int RUN = 256;

KERNEL(128)
times_transposed(const float* __restrict__ a, const float* __restrict__ b, int m, int n, int k, int add,
                 float* __restrict__ c) {
  i64 j = thread_in_grid();
  int i = peel(j, m);
  if (j >= n) return;
  float total = add ? c[thread_in_grid()] : 0;
  for (int l = 0; l < k;) {
    float sum = 0;
    for (int stop = least(k, l + RUN); l < stop; l++) sum += a[(i64)l * m + i] * b[(i64)l * n + j];
    total += sum;
  }
  c[thread_in_grid()] = total;
}
