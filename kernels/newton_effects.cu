// The Metropolis-Hastings update of MixedChains.java, a thread for each level and chain, in two launches.
// The first puts a proposal in place of the effects. The second, given newton_sums there, keeps it or
// puts the old effects back. `work` is [item][level][chain], and lasts from one to the other.
#include "counts.cuh"
#include "philox.cuh"

struct Strided {
  double* values;
  i64 stride;

  DEVICE double& operator[](int at) const { return values[at * stride]; }
  DEVICE double& operator()(int i, int j) const { return (*this)[i * (i + 1) / 2 + j]; }
  DEVICE Strided after(int count) const { return {values + count * stride, stride}; }
};

DEVICE double log_double(double x) { return x < 1 ? -log1p_double(1 / x - 1) : log1p_double(x - 1); }

KERNEL(128)
newton_effects(const double* __restrict__ sums, const int* __restrict__ level_start, int levels, int width,
               int chains, const float* __restrict__ normals, int freedom, float longest_step, int judging, int sweep,
               u64 key, double* __restrict__ work, float* __restrict__ effects) {
  i64 level = thread_in_grid();
  int chain = peel(level, chains);
  if (level >= levels) return;

  int entries = 2 + width + width * (width + 1) / 2;
  Strided total{work + thread_in_grid(), (i64)levels * chains};
  Strided step = total.after(2), factor = step.after(width), old = total.after(entries), before = old.after(width);
  i64 first = level * width * chains + chain;
  for (int entry = 0; entry < entries; entry++) {
    double sum = 0;
    for (i64 segment = level_start[level]; segment < level_start[level + 1]; segment++) {
      sum += sums[(segment * entries + entry) * chains + chain];
    }
    total[entry] = sum;
  }

  // The height counts the target's density and the proposal's scale. `step` becomes L^-1 g.
  double height = total[0], gain = 0;
  for (int a = 0; a < width; a++) {
    double u = effects[first + a * chains], slope = step[a] - u;
    for (int b = 0; b <= a; b++) {
      double rest = factor(a, b);
      for (int c = 0; c < b; c++) rest -= factor(a, c) * factor(b, c);
      factor(a, b) = b < a ? rest / factor(b, b) : __builtin_sqrt(1 + (rest > 0 ? rest : 0));
      if (b < a) slope -= factor(a, b) * step[b];
    }
    step[a] = slope / factor(a, a);
    gain += step[a] * step[a];
    height += log_double(factor(a, a)) - u * u / 2;
  }
  double moved = gain;
  for (int a = width - 1; a >= 0; a--) {
    for (int b = a + 1; b < width; b++) step[a] -= factor(b, a) * step[b];
    step[a] /= factor(a, a);
    moved -= step[a] * step[a];
  }
  double allowed = (double)longest_step * longest_step * total[1];
  double share = moved > allowed && allowed > 0 ? __builtin_sqrt(allowed / moved) : 1;
  for (int a = 0; a < width; a++) step[a] = effects[first + a * chains] + share * step[a];

  if (!judging) {
    double chi = 0;
    for (int pair = 0; pair < freedom / 2; pair++) {
      chi -= 2 * log_double(uniform(philox(key, (u32)level, chain, sweep, pair + 1).at[0]));
    }
    double scale = __builtin_sqrt(freedom / chi);
    for (int a = width - 1; a >= 0; a--) {
      double noise = scale * normals[first + a * chains];
      for (int b = a + 1; b < width; b++) noise -= factor(b, a) * old[b];
      old[a] = noise / factor(a, a);
    }
    for (int a = 0; a < width; a++) {
      float proposed = (float)(step[a] + old[a]);
      old[a] = effects[first + a * chains];
      effects[first + a * chains] = proposed;
    }
  }

  // The other end of the move, under the proposal from this one.
  double distance = 0;
  for (int a = 0; a < width; a++) {
    double whitened = 0;
    for (int b = a; b < width; b++) whitened += factor(b, a) * ((judging ? old[b] : effects[first + b * chains]) - step[b]);
    distance += whitened * whitened;
  }
  height -= 0.5 * (freedom + width) * log1p_double(distance / freedom);
  if (!judging) {
    before[0] = height;
  } else if (!(log_double(uniform(philox(key, (u32)level, chain, sweep, 0).at[0])) < height - before[0])) {
    for (int a = 0; a < width; a++) effects[first + a * chains] = (float)old[a];
  }
}
