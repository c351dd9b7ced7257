// The rows of a model of counts, as RowLaw.java defines them. All is in doubles: with a count of 1e9,
// the posterior of a predictor is narrower than a float can tell.
#pragma once
#include "predictor.cuh"

constexpr double LN_TWO = 0.6931471805599453;

// The argument is held within 600 of zero.
DEVICE double exp_double(double x) {
  x = x > 600 ? 600 : x < -600 ? -600 : x;
  int twos = (int)(x * (1 / LN_TWO) + 1024.5) - 1024;
  double rest = x - twos * LN_TWO, series = 1;
  UNROLL
  for (int power = 13; power > 0; power--) series = 1 + series * rest * (1.0 / power);
  u64 bits = (u64)(twos + 1023) << 52;
  double scale;
  __builtin_memcpy(&scale, &bits, 8);
  return series * scale;
}

// For x above -1. A small x keeps all its digits.
DEVICE double log1p_double(double x) {
  double whole = 1 + x;
  i64 bits;
  __builtin_memcpy(&bits, &whole, 8);
  i64 twos = (bits - 0x3fe6a09e667f3bcdll) >> 52;
  bits -= (i64)((u64)twos << 52);
  __builtin_memcpy(&whole, &bits, 8);
  double s = (twos == 0 ? x : whole - 1) / (whole + 1), series = 0;
  UNROLL
  for (int power = 19; power > 0; power -= 2) series = series * (s * s) + 1.0 / power;
  return (int)twos * LN_TWO + 2 * s * series;
}

struct Row {
  double count, size, saturation, eta, mean, rate;

  DEVICE double residual() const { return count - size * rate; }
  DEVICE double variance() const { return size * rate / (1 + saturation * mean); }
  DEVICE double log_density() const {
    return count * eta - size * (saturation == 0 ? mean : log1p_double(saturation * mean) / saturation);
  }

  DEVICE double dispersion_score(double c) const {
    double t = saturation * c, bend = 0;
    if (t < 0.1) {
      UNROLL
      for (int power = 16; power >= 2; power--) bend = bend * t + 1.0 / power;
    } else {
      bend = (-log1p_double(-least(t, 1 - 1e-16)) - t) / (t * t);
    }
    return c * (c * bend - count);
  }
};

struct Counts {
  Predictor predictor;
  const double* fixed;
  const int *successes, *trials;
  double saturation;
  bool dispersed;

  DEVICE Row at(int row, int chain) const {
    double eta = fixed[row];
    for (i64 at = row; at < (i64)predictor.terms * predictor.rows; at += predictor.rows) {
      eta += (double)predictor.loadings[at] * predictor.effects[(i64)predictor.effect_of[at] * predictor.chains + chain];
    }
    double count = successes[row], mean = exp_double(eta);
    double size = trials[row] + (dispersed ? saturation * count : 0);
    return {count, size, saturation, eta, mean, mean / (1 + saturation * mean)};
  }
};

#define COUNTS_PARAMETERS                                                                           \
  PREDICTOR_PARAMETERS, const double *__restrict__ fixed_doubles, const int *__restrict__ successes, \
      const int *__restrict__ trials, double saturation, int dispersed
#define COUNTS Counts{PREDICTOR, fixed_doubles, successes, trials, saturation, dispersed != 0}
