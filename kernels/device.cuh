// All that the kernels need from CUDA, with no NVIDIA header, for clang and nvcc.
#pragma once

using u8 = unsigned char;
using u32 = unsigned;
using u64 = unsigned long long;
using i64 = long long;

#ifndef __NVCC__
#include <__clang_cuda_builtin_vars.h>
#define __global__ __attribute__((global))
#define __device__ __attribute__((device))
#define __shared__ __attribute__((shared))
#define __launch_bounds__(...) __attribute__((launch_bounds(__VA_ARGS__)))
#endif

// Asking for one block on a multiprocessor stops ptxas from spilling registers to fit more.
#define KERNEL(max_threads) extern "C" __global__ __launch_bounds__(max_threads, 1) void
#define DEVICE __device__ inline __attribute__((always_inline))
#define UNROLL _Pragma("unroll")
#define UNROLL_BY_4 _Pragma("unroll 4")
#define UNROLL_BY_8 _Pragma("unroll 8")

extern __shared__ __attribute__((aligned(16))) u8 shared_bytes[];

DEVICE void* shared_memory() { return shared_bytes; }
DEVICE void barrier() { __syncthreads(); }

#define PTX_FUNCTION(name, instruction)               \
  DEVICE float name(float x) {                        \
    float y;                                          \
    asm(instruction " %0, %1;" : "=f"(y) : "f"(x));   \
    return y;                                         \
  }

// The special function unit: each is good to about 2^-22.
PTX_FUNCTION(exp2_of, "ex2.approx.ftz.f32")
PTX_FUNCTION(log2_of, "lg2.approx.ftz.f32")
PTX_FUNCTION(reciprocal, "rcp.approx.ftz.f32")
PTX_FUNCTION(square_root, "sqrt.approx.ftz.f32")
PTX_FUNCTION(cosine, "cos.approx.ftz.f32")

// byte_on_top gives one byte of a word as the top byte of a word that is otherwise zero.
#ifdef __NVCC__
DEVICE u32 byte_on_top(u32 word, int index) { return __byte_perm(word, 0, index << 12 | 0x444); }
DEVICE u32 high_product(u32 a, u32 b) { return __umulhi(a, b); }
DEVICE int bit_count(u32 x) { return __popc(x); }
DEVICE float larger(float a, float b) { return fmaxf(a, b); }
DEVICE void atomic_add(i64* sum, i64 term) { atomicAdd((u64*)sum, (u64)term); }
DEVICE void atomic_add(int* sum, int term) { atomicAdd(sum, term); }
DEVICE void atomic_max(int* most, int value) { atomicMax(most, value); }
#else
DEVICE u32 byte_on_top(u32 word, int index) { return __nvvm_prmt(word, 0, index << 12 | 0x444); }
DEVICE u32 high_product(u32 a, u32 b) { return __nvvm_mulhi_ui(a, b); }
DEVICE int bit_count(u32 x) { return __builtin_popcount(x); }
DEVICE float larger(float a, float b) { return __builtin_fmaxf(a, b); }
DEVICE void atomic_add(i64* sum, i64 term) { __nvvm_atom_add_gen_ll(sum, term); }
DEVICE void atomic_add(int* sum, int term) { __nvvm_atom_add_gen_i(sum, term); }
DEVICE void atomic_max(int* most, int value) { __nvvm_atom_max_gen_i(most, value); }
#endif

constexpr float PI = 3.14159265f, LOG2_E = 1.44269504f, LN_2 = 0.69314718f;

DEVICE float exp_of(float x) { return exp2_of(LOG2_E * x); }

// Four values that move in one 128-bit load.
template <class T>
struct alignas(16) Four {
  T at[4];
};

template <class T>
DEVICE T least(T a, T b) {
  return a < b ? a : b;
}

DEVICE i64 thread_in_grid() { return (i64)blockIdx.x * blockDim.x + threadIdx.x; }

// Takes the fastest-running coordinate, of this extent, off a flat index.
DEVICE int peel(i64& index, int extent) {
  i64 rest = index / extent;
  int coordinate = (int)(index - rest * extent);
  index = rest;
  return coordinate;
}

DEVICE float float_of_bits(u32 bits) {
  float value;
  __builtin_memcpy(&value, &bits, 4);
  return value;
}

DEVICE u32 bits_of_float(float value) {
  u32 bits;
  __builtin_memcpy(&bits, &value, 4);
  return bits;
}

// `x` or 0, with no branch.
DEVICE float kept_if(bool keep, float x) { return float_of_bits(bits_of_float(x) & -(u32)keep); }

DEVICE int byte_of(u32 word, int index) { return word >> 8 * index & 0xff; }

// Splits a position in a strict lower triangle, read row by row, into its row and column.
DEVICE void split_triangle(i64 index, int& row, int& column) {
  row = (int)(0.5f + square_root(0.25f + 2.0f * index));
  while ((i64)row * (row - 1) / 2 > index) row--;
  while ((i64)row * (row + 1) / 2 <= index) row++;
  column = (int)(index - (i64)row * (row - 1) / 2);
}
