// How the couplings of a full Potts model are kept for sampling.
//
// They are rounded to 12 bits and offset to be positive, two to a word, so that one integer add sums
// two states and 16 terms cannot carry. Both halves of the symmetric matrix are stored, as
// [site][other site][octet of states][other's state][8 states]: the chains of a warp, whatever their
// states, then read within a few cache lines.
#pragma once
#include "device.cuh"

constexpr int GRID_STEPS = 2047;  // on each side of zero
constexpr int PACKED_TERMS = 16;

// The grid's spacing, from the bits of the largest magnitude.
DEVICE float grid_step(const int* largest) { return larger(float_of_bits(*largest), 1e-20f) * (1.0f / GRID_STEPS); }
