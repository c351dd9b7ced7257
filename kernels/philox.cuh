// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011). A draw is a function of a key and of what is
// being drawn, so kernels keep no generator state and no result depends on the launch's shape.
#pragma once
// The stand-in for cuRAND brings its own definitions.
#ifndef DEVICE
#include "device.cuh"
#endif

DEVICE Four<u32> philox(u64 key, u32 a, u32 b, u32 c, u32 d) {
  u32 low = (u32)key, high = (u32)(key >> 32);
  UNROLL
  for (int round = 0; round < 10; round++) {
    u32 first = a, second = c;
    a = high_product(0xCD9E8D57u, second) ^ b ^ low;
    b = 0xCD9E8D57u * second;
    c = high_product(0xD2511F53u, first) ^ d ^ high;
    d = 0xD2511F53u * first;
    low += 0x9E3779B9u;
    high += 0xBB67AE85u;
  }
  return {{a, b, c, d}};
}

// Strictly between 0 and 1.
DEVICE float uniform(u32 bits) { return (int)(bits >> 9) * 0x1p-23f + 0x1p-24f; }
