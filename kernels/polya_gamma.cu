// Exact draws of omega ~ PG(trials, eta), a thread for each row and chain.
//
// PG(1, 2z) is J*(1, z) / 4, drawn by Devroye's alternating series as in Polson, Scott and Windle
// (2013). Their inner rejection loops are folded into the outer one: the envelope's mass then needs
// no normal distribution function, and a warp runs one loop, over attempts and trials together. An
// attempt takes one Philox block, and at least 70% are accepted.
#include "philox.cuh"
#include "predictor.cuh"

constexpr float CUT = 0.64f;  // where the two series meet
// Below the cut, 1 / sqrt(x) is a normal beyond TAIL, under an exponential of rate RATE.
constexpr float TAIL = 1.25f, RATE = 1.8042476f;
// That envelope's mass: 4 exp(RATE^2 / 2 - RATE TAIL) / (RATE sqrt(2 pi)).
constexpr float TAIL_MASS = 0.47215751f;
// Above this z, a whole inverse Gaussian, of mass 2 exp(-z), is the tighter envelope.
constexpr float LARGE = 1.4436f;

DEVICE float exponential(u32 bits) { return larger(0, -LN_2 * log2_of(bits * 0x1p-32f + 0x1p-33f)); }

// One proposal for J*(1, z), or -1 if it is rejected. `right` is the envelope's share above the cut.
DEVICE float attempt(float z, float decay, float right, Four<u32> bits) {
  float pick = uniform(bits.at[0]), spread = exponential(bits.at[1]), x, chance = 1;
  if (pick < right) {
    x = CUT + spread * reciprocal(decay);
  } else if (z < LARGE) {
    float normal = TAIL + spread * (1 / RATE);
    x = reciprocal(normal * normal);
    chance = exp_of(-0.5f * ((normal - RATE) * (normal - RATE) + z * z * x));
  } else {
    // Michael, Schucany and Haas (1976), in a form with no cancellation.
    float mean = reciprocal(z), turn = cosine(PI * uniform(bits.at[2]));
    float w = mean * spread * turn * turn, ratio = 1 + w + square_root(w * (w + 2));
    x = (pick - right) * (1 + ratio) < (1 - right) * ratio ? mean * reciprocal(ratio) : mean * ratio;
    chance = x < CUT ? 1 : 0;
  }
  // The series over its first term is 1 - 3q + 5q^3 - ..., and q < 0.002: the rest is under 1e-15.
  float q = exp_of(pick < right ? -PI * PI * x : -4 * reciprocal(x));
  return uniform(bits.at[3]) < chance * (1 - q * (3 - 5 * q * q)) ? x : -1;
}

KERNEL(128)
polya_gamma(PREDICTOR_PARAMETERS, const int* __restrict__ trials, int sweep, u64 key, float* __restrict__ omega) {
  i64 rest = thread_in_grid();
  int chain = peel(rest, chains), row = (int)rest;
  if (rest >= rows) return;
  float eta = PREDICTOR.at(row, chain), z = 0.5f * larger(eta, -eta);
  int left = trials[row];
  if (eta != eta) {
    omega[thread_in_grid()] = left > 0 ? eta : 0;
    return;
  }
  // By z = 12 the share above the cut is under 1e-16.
  float bounded = least(z, 12.0f), decay = PI * PI / 8 + 0.5f * bounded * bounded;
  float above = 0.5f * PI * exp_of(-decay * CUT) * reciprocal(decay);
  float right = above * reciprocal(above + (z < LARGE ? TAIL_MASS : 2 * exp_of(-bounded)));
  float sum = 0;
  for (u32 count = 0; left > 0; count++) {
    float x = attempt(z, decay, right, philox(key, row, chain, sweep, count));
    if (x >= 0) {
      sum += x;
      left--;
    }
  }
  omega[thread_in_grid()] = 0.25f * sum;
}
