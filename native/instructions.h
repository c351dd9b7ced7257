// What each PTX instruction means, by NVIDIA's PTX ISA. PtxTranslator writes the calls.
//
// The first operand is the destination, and the template's arguments are the instruction's types.
#pragma once
#include <math.h>

#include <limits>
#include <type_traits>

#include "access.h"

using pred = bool;
using u8 = uint8_t;
using u16 = uint16_t;
using s16 = int16_t;
using s32 = int32_t;
using s64 = int64_t;
using b16 = u16;
using b32 = u32;
using b64 = u64;
using f32 = float;
using f64 = double;

template <class T>
constexpr T GARBAGE = std::is_floating_point_v<T> ? std::numeric_limits<T>::quiet_NaN() : T(0x5ad5ad5ad);

template <class T, class S>
INLINE T same_bits(S value) {
  return __builtin_bit_cast(T, value);
}

template <class T>
using Wide = std::conditional_t<std::is_signed_v<T>, s64, u64>;
template <class T>
constexpr u32 BITS = 8 * sizeof(T);

// The operands have the instruction's type. The build makes signed integers wrap.
#define DEFINE(name, value, ...)                       \
  template <class T, class D>                          \
  INLINE void name(D& destination, __VA_ARGS__) {      \
    destination = (value);                             \
  }
#define UNARY(name, value) DEFINE(name, value, T a)
#define BINARY(name, value) DEFINE(name, value, T a, T b)

BINARY(op_add, a + b)
BINARY(op_sub, a - b)
BINARY(op_mul, a * b)
BINARY(op_mul_lo, a * b)
BINARY(op_mul_wide, Wide<T>(a) * b)
DEFINE(op_mul_hi, u64(a) * b >> 32, std::enable_if_t<std::is_same_v<T, u32>, T> a, T b)
DEFINE(op_mad_lo, a * b + c, T a, T b, T c)
DEFINE(op_fma_rn, std::fma(a, b, c), T a, T b, T c)
// Division by zero does not trap, and gives any value.
BINARY(op_div, b ? a / b : GARBAGE<T>)
BINARY(op_rem, b ? a % b : GARBAGE<T>)
BINARY(op_div_rn, a / b)
UNARY(op_rcp_rn, 1 / a)
UNARY(op_sqrt_rn, std::sqrt(a))
UNARY(op_neg, -a)
UNARY(op_abs, std::abs(a))
// Both give the other operand for a NaN.
BINARY(op_min, b != b || a < b ? a : b)
BINARY(op_max, b != b || a > b ? a : b)

BINARY(op_and, a & b)
BINARY(op_or, a | b)
BINARY(op_xor, a ^ b)
UNARY(op_not, a ^ T(~0ull))
UNARY(op_popc, __builtin_popcountll(a))
DEFINE(op_shl, by < BITS<T> ? T(a << by) : 0, T a, u32 by)
DEFINE(op_shr, by < BITS<T> ? a >> by : a >> (BITS<T> - 1) >> 1, T a, u32 by)
DEFINE(op_bfe, a >> from & ~(~0ull << length), std::enable_if_t<std::is_unsigned_v<T>, T> a, u8 from, u8 length)

// Each four bits of the selector name one of eight bytes, or with their top bit, that byte's sign.
INLINE u32 permuted(u64 bytes, u32 selector) {
  u32 word = 0;
#pragma GCC unroll 4
  for (int at = 0; at < 4; at++, selector >>= 4) {
    u8 byte = bytes >> 8 * (selector & 7);
    word |= u32(selector & 8 ? (byte >> 7) * 255 : byte) << 8 * at;
  }
  return word;
}
DEFINE(op_prmt, permuted(u64(b) << 32 | a, c), T a, T b, T c)

// Comparisons with a NaN are false, but for those that end in u.
BINARY(op_setp_eq, a == b)
BINARY(op_setp_ne, a < b || a > b)
BINARY(op_setp_lt, a < b)
BINARY(op_setp_le, a <= b)
BINARY(op_setp_gt, a > b)
BINARY(op_setp_ge, a >= b)
BINARY(op_setp_neu, a != b)
BINARY(op_setp_ltu, !(a >= b))
BINARY(op_setp_leu, !(a > b))
BINARY(op_setp_gtu, !(a <= b))
BINARY(op_setp_geu, !(a < b))
BINARY(op_setp_num, a == a && b == b)
BINARY(op_setp_nan, a != a || b != b)
DEFINE(op_selp, choice ? a : b, T a, T b, pred choice)

template <class T, class D, class S>
INLINE void op_mov(D& destination, S source) {
  if constexpr (std::is_floating_point_v<D> == std::is_floating_point_v<S>) {
    destination = T(source);
  } else {
    destination = same_bits<D>(source);
  }
}

#define CONVERSION(name, value)                   \
  template <class T, class From, class D>         \
  INLINE void name(D& destination, From a) {      \
    destination = T(value);                       \
  }

// A float becomes an integer with saturation, and a NaN becomes 0.
template <class T, class From>
INLINE T truncated(From a) {
  using Limits = std::numeric_limits<T>;
  return a != a ? 0 : a >= From(Limits::max()) ? Limits::max() : a <= From(Limits::min()) ? Limits::min() : T(a);
}
CONVERSION(op_cvt, a)
CONVERSION(op_cvt_rn, a)
CONVERSION(op_cvt_rzi, truncated<T>(a))
UNARY(op_cvta_global, a)
UNARY(op_cvta_to_global, a)
UNARY(op_cvta_shared, shared_base + a)

// The approximate functions are as wrong as the ISA allows, up or down by a hash of the operand.
INLINE f32 flushed(f32 x) { return fabsf(x) < 0x1p-126f ? copysignf(0, x) : x; }
INLINE f32 blurred(f32 operand, f32 exact, f32 relative, f32 absolute) {
  f32 error = fabsf(exact) * relative + absolute;
  bool special = !std::isfinite(exact) || operand == 0;
  return special ? exact : flushed(same_bits<u32>(operand) * 0x9e3779b9u >> 31 ? exact + error : exact - error);
}
#define APPROXIMATE(name, exact, relative, absolute) UNARY(name, (a = flushed(a), blurred(a, exact, relative, absolute)))
APPROXIMATE(op_ex2_approx_ftz, exp2f(a), 0x1p-22f, 0)
APPROXIMATE(op_lg2_approx_ftz, log2f(a), a > 0.5f && a < 2 ? 0 : 0x1p-22f, a > 0.5f && a < 2 ? 0x1p-22f : 0)
APPROXIMATE(op_rcp_approx_ftz, 1 / a, 0x1p-23f, 0)
APPROXIMATE(op_sqrt_approx_ftz, sqrtf(a), 0x1p-23f, 0)
APPROXIMATE(op_cos_approx_ftz, cosf(a), 0, fabsf(a) < 6.2832f ? 6.8e-7f : 3.8e-5f)

template <class T, class D>
INLINE void op_ld_param(void* parameter, D& destination) {
  destination = *(T*)parameter;
}

// A narrow value is widened as its type says, and narrowed by dropping its top.
#define LOAD(name, space, use)                                        \
  template <class T, int GRAIN, class... D>                           \
  INLINE void name(Address<GRAIN> address, D&... destinations) {      \
    T* at = (T*)touch<space, use, sizeof(T) * sizeof...(D)>(address); \
    ((destinations = *at++), ...);                                    \
  }
#define STORE(name, space)                                                   \
  template <class T, int GRAIN, class... S>                                  \
  INLINE void name(Address<GRAIN> address, S... sources) {                   \
    T* at = (T*)touch<space, Use::WRITE, sizeof(T) * sizeof...(S)>(address); \
    ((*at++ = T(sources)), ...);                                             \
  }
#define ATOMIC(name, space, value)                               \
  template <class T, int GRAIN, class D>                         \
  INLINE void name(Address<GRAIN> address, D& destination, T b) { \
    T* at = (T*)touch<space, Use::ATOMIC, sizeof(T)>(address);   \
    T a = *at;                                                   \
    *at = (value);                                               \
    destination = a;                                             \
  }
LOAD(op_ld, Space::ANY, Use::READ)
LOAD(op_ld_global, Space::GLOBAL, Use::READ)
LOAD(op_ld_global_nc, Space::GLOBAL, Use::READ_ONLY)
LOAD(op_ld_shared, Space::SHARED, Use::READ)
STORE(op_st, Space::ANY)
STORE(op_st_global, Space::GLOBAL)
STORE(op_st_shared, Space::SHARED)
ATOMIC(op_atom_global_add, Space::GLOBAL, a + b)
ATOMIC(op_atom_global_max, Space::GLOBAL, a > b ? a : b)
ATOMIC(op_atom_shared_add, Space::SHARED, a + b)
