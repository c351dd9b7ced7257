// Sums over the rows of each level of one block of effects, for their Gaussian draw or their score.
//
// A level's rows are cut into segments, so that a few large levels still fill the device. A thread
// takes one segment, one sum and one chain. With v the block's columns in `vectors`, the sums are
//   precisions [segment][a >= b][chain]: of value v_a v_b, unless `precisions` is null;
//   pulls      [segment][a][chain]:      of v_a (kappa - value e), where e is the predictor less this
//                                        block's part; or of v_a value, if `kappa` is null.
#include "predictor.cuh"

KERNEL(128)
level_sums(PREDICTOR_PARAMETERS, const float* __restrict__ vectors, int first_term, int width,
           const int* __restrict__ segment_start, int segments, const int* __restrict__ sorted_rows,
           const float* __restrict__ values, const float* __restrict__ kappa,
           float* __restrict__ precisions, float* __restrict__ pulls) {
  int products = precisions ? width * (width + 1) / 2 : 0;
  i64 segment = thread_in_grid();
  int chain = peel(segment, chains), entry = peel(segment, width + products);
  if (segment >= segments) return;
  int begin = segment_start[segment], end = segment_start[segment + 1];
  const float* own = vectors + (i64)first_term * rows;
  float sum = 0;
  if (entry >= width) {
    int a, b;
    split_triangle(entry - width, a, b);
    UNROLL_BY_4
    for (int at = begin; at < end; at++) {
      i64 row = sorted_rows[at];
      sum += values[row * chains + chain] * own[(i64)(a - 1) * rows + row] * own[(i64)b * rows + row];
    }
    precisions[(segment * products + entry - width) * chains + chain] = sum;
    return;
  }
  Predictor eta = PREDICTOR;
  for (int at = begin; at < end; at++) {
    int row = sorted_rows[at];
    float value = values[(i64)row * chains + chain];
    if (kappa) {
      float others = eta.part(row, chain, 0, first_term) + eta.part(row, chain, first_term + width, terms);
      value = kappa[row] - value * (fixed[row] + others);
    }
    sum += own[(i64)entry * rows + row] * value;
  }
  pulls[(segment * width + entry) * chains + chain] = sum;
}
