// A network whose sites act through scores: see Interaction.java.
#pragma once
#include "device.cuh"

struct Scores {
  const float* values;   // [end][state]
  const int* site_of;    // [end]
  const int* first_end;  // [site], and one more
  int states;

  DEVICE float at(int end, int state) const { return values[end * states + state]; }
};
