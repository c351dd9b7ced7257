// The device's built-in variables and functions, for kernels that are compiled for the host.
#pragma once
#include <math.h>

#define KERNEL(max_threads) static void
#define DEVICE inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 32")
#define UNROLL_BY_4
#define UNROLL_BY_8

struct Dim3 {
  unsigned x, y, z;
};

extern Dim3 threadIdx, blockIdx, blockDim, gridDim;
extern void* block_shared_memory;

// Suspends this thread until all of its block have reached the same line.
void barrier(int line = __builtin_LINE());

DEVICE void* shared_memory() { return block_shared_memory; }

// The .ftz instructions take and give no subnormal number.
DEVICE float flushed(float x) { return fabsf(x) < 0x1p-126f ? copysignf(0, x) : x; }
DEVICE float exp2_of(float x) { return x < -126 ? 0 : x >= 128 ? INFINITY : exp2f(x); }
DEVICE float log2_of(float x) { return log2f(flushed(x)); }
DEVICE float reciprocal(float x) { return flushed(1 / flushed(x)); }
DEVICE float square_root(float x) { return sqrtf(flushed(x)); }
DEVICE float cosine(float x) { return cosf(x); }

DEVICE unsigned byte_on_top(unsigned word, int index) { return word >> 8 * index << 24; }
DEVICE unsigned high_product(unsigned a, unsigned b) { return (unsigned long long)a * b >> 32; }
DEVICE int bit_count(unsigned x) { return __builtin_popcount(x); }
// As max.f32, this gives the other argument for a NaN.
DEVICE float larger(float a, float b) { return b != b ? a : a > b ? a : b; }

// Only one thread runs at a time.
DEVICE void atomic_add(long long* sum, long long term) { *sum += term; }
DEVICE void atomic_add(int* sum, int term) { *sum += term; }
DEVICE void atomic_max(int* most, int value) { *most = value > *most ? value : *most; }
