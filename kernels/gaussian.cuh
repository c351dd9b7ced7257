// Draws one level's effects u ~ N(P^-1 h, P^-1) for one chain, by Cholesky's factors P = L D L'.
#pragma once
#include "device.cuh"

// The sums that level_sums or a matrix product left, and where the draw goes.
struct Levels {
  const float* precisions;
  const int* precision_start;  // level l has the segments from [l] up to [l + 1]
  const float* pulls;
  const int* pull_start;
  const float* normals;  // [level][a][chain]
  float* effects;        // [level][a][chain]
  int width, chains;
};

// P's lower triangle with h' as one more row, packed column by column.
struct Bordered {
  float* values;
  int width, stride;

  DEVICE float& operator()(int i, int j) const { return values[(j * width - j * (j - 1) / 2 + i) * stride]; }
};

DEVICE float over_segments(const float* sums, const int* start, int level, int entries, int entry, int chains) {
  float sum = 0;
  for (i64 segment = start[level]; segment < start[level + 1]; segment++) sum += sums[(segment * entries + entry) * chains];
  return sum;
}

// A team of threads shares the rows, and meets at a barrier after each column. A team of one needs none.
template <bool TEAM>
DEVICE void draw_level(const Levels& in, int level, int chain, Bordered matrix) {
  int k = in.width, self = TEAM ? threadIdx.x : 0, team = TEAM ? blockDim.x : 1;
  i64 own = (i64)level * k * in.chains + chain;
  // Column j comes to hold 1 / D_j on the diagonal, and L_ij D_j below it; the last row, L^-1 h.
  for (int j = 0; j < k; j++) {
    for (int i = j + self; i <= k; i += team) {
      float sum = i == k ? over_segments(in.pulls + chain, in.pull_start, level, k, j, in.chains)
                         : over_segments(in.precisions + chain, in.precision_start, level, k * (k + 1) / 2,
                                         i * (i + 1) / 2 + j, in.chains);
      for (int m = 0; m < j; m++) sum -= matrix(i, m) * (matrix(j, m) * matrix(m, m));
      // P is I plus a positive matrix, so no pivot is under 1 but by rounding.
      matrix(i, j) = i == j ? reciprocal(1 + larger(sum, 0)) : sum;
    }
    if (TEAM) barrier();
  }
  for (int i = self; i < k; i += team) {
    matrix(k, i) = matrix(k, i) * matrix(i, i) + in.normals[own + (i64)i * in.chains] * square_root(matrix(i, i));
  }
  for (int j = k - 1; j > 0; j--) {
    if (TEAM) barrier();
    for (int i = self; i < j; i += team) matrix(k, i) -= matrix(j, i) * matrix(i, i) * matrix(k, j);
  }
  for (int i = self; i < k; i += team) in.effects[own + (i64)i * in.chains] = matrix(k, i);
}
