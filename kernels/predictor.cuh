// The linear predictor of a mixed model, worked out where it is needed and never stored.
//
// Arrays with a value for each chain have the chains innermost, so that a warp's loads are adjacent.
#pragma once
#include "device.cuh"

// Each column of each block's loadings is one term.
struct Predictor {
  const float* fixed;     // [row]: the offset plus X beta
  const float* loadings;  // [term][row]: Z F
  const int* effect_of;   // [term][row]
  const float* effects;   // [effect][chain]
  int terms, rows, chains;

  DEVICE float part(int row, int chain, int from, int to) const {
    float sum = 0;
    for (i64 at = (i64)from * rows + row; from < to; from++, at += rows) {
      sum += loadings[at] * effects[(i64)effect_of[at] * chains + chain];
    }
    return sum;
  }

  DEVICE float at(int row, int chain) const { return fixed[row] + part(row, chain, 0, terms); }
};

#define PREDICTOR_PARAMETERS                                                                      \
  const float *__restrict__ fixed, const float *__restrict__ loadings,                            \
      const int *__restrict__ effect_of, const float *__restrict__ effects, int terms, int rows, \
      int chains
#define PREDICTOR Predictor{fixed, loadings, effect_of, effects, terms, rows, chains}
