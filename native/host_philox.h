// The kernels' generator, compiled for the host.
#pragma once
#include <math.h>

using u32 = unsigned;
using u64 = unsigned long long;
#define DEVICE inline
#define UNROLL

template <class T>
struct Four {
  T at[4];
};

inline u32 high_product(u32 a, u32 b) { return (u64)a * b >> 32; }

#include "../kernels/philox.cuh"
