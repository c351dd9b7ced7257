// One thread's draw from a categorical distribution.
#pragma once
#include "device.cuh"

// Draws a state with chance proportional to 2^energy, and overwrites the energies.
DEVICE int draw_from_energies(float* energy, int stride, int states, float uniform) {
  float highest = energy[0], total = 0;
  for (int a = 1; a < states; a++) highest = larger(highest, energy[a * stride]);
  for (int a = 0; a < states; a++) energy[a * stride] = total += exp2_of(energy[a * stride] - highest);
  int drawn = 0;
  for (int a = 0; a < states - 1; a++) drawn += energy[a * stride] <= uniform * total;
  return drawn;
}
