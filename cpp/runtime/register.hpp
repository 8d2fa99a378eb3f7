// One machine register of doubles, and the few operations that differ between instruction sets.
#pragma once

#include <cstdint>

#include "runtime/compiler.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace rheoduct::RHEODUCT_ISA::reg {

#if defined(__AVX512F__)
constexpr int kLanes = 8;
#elif defined(__AVX2__)
constexpr int kLanes = 4;
#else
constexpr int kLanes = 2;
#endif

typedef double Real RHEODUCT_VECTOR(8 * kLanes);
typedef std::uint64_t Bits RHEODUCT_VECTOR(8 * kLanes);

RHEODUCT_INLINE Real splat(double x) { return x - Real{}; }

#if defined(__AVX512F__)

using Flags = __mmask8;
RHEODUCT_INLINE Flags less(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
RHEODUCT_INLINE Flags at_most(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
RHEODUCT_INLINE Flags equal(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
RHEODUCT_INLINE unsigned to_bits(Flags m) { return m; }
RHEODUCT_INLINE Real select(Flags m, Real a, Real b) { return _mm512_mask_blend_pd(m, b, a); }
RHEODUCT_INLINE Real fma(Real a, Real b, Real c) { return _mm512_fmadd_pd(a, b, c); }
RHEODUCT_INLINE Real sqrt(Real x) { return _mm512_sqrt_pd(x); }
RHEODUCT_INLINE Real min(Real a, Real b) { return _mm512_min_pd(a, b); }
RHEODUCT_INLINE Real max(Real a, Real b) { return _mm512_max_pd(a, b); }

#else

using Flags = Bits;
RHEODUCT_INLINE Flags less(Real a, Real b) { return (Flags)(a < b); }
RHEODUCT_INLINE Flags at_most(Real a, Real b) { return (Flags)(a <= b); }
RHEODUCT_INLINE Flags equal(Real a, Real b) { return (Flags)(a == b); }

#if defined(__AVX2__)
RHEODUCT_INLINE unsigned to_bits(Flags m) { return _mm256_movemask_pd((Real)m); }
RHEODUCT_INLINE Real select(Flags m, Real a, Real b) { return _mm256_blendv_pd(b, a, (Real)m); }
RHEODUCT_INLINE Real fma(Real a, Real b, Real c) { return _mm256_fmadd_pd(a, b, c); }
RHEODUCT_INLINE Real sqrt(Real x) { return _mm256_sqrt_pd(x); }
RHEODUCT_INLINE Real min(Real a, Real b) { return _mm256_min_pd(a, b); }
RHEODUCT_INLINE Real max(Real a, Real b) { return _mm256_max_pd(a, b); }
#else
RHEODUCT_INLINE Real select(Flags m, Real a, Real b) {
  return (Real)(((Bits)a & m) | ((Bits)b & ~m));
}
RHEODUCT_INLINE Real sqrt(Real x) { return Real{scalar::sqrt(x[0]), scalar::sqrt(x[1])}; }
#if defined(__x86_64__)
RHEODUCT_INLINE unsigned to_bits(Flags m) { return _mm_movemask_pd((Real)m); }
RHEODUCT_INLINE Real min(Real a, Real b) { return _mm_min_pd(a, b); }
RHEODUCT_INLINE Real max(Real a, Real b) { return _mm_max_pd(a, b); }
#else
RHEODUCT_INLINE unsigned to_bits(Flags m) { return (m[0] & 1) | (m[1] & 2); }
// As on x86, a NaN on either side gives b.
RHEODUCT_INLINE Real min(Real a, Real b) { return select(less(a, b), a, b); }
RHEODUCT_INLINE Real max(Real a, Real b) { return select(less(b, a), a, b); }
#endif
#if defined(__aarch64__)
RHEODUCT_INLINE Real fma(Real a, Real b, Real c) { return vfmaq_f64(c, a, b); }
#else
RHEODUCT_INLINE Real fma(Real a, Real b, Real c) { return a * b + c; }
#endif
#endif

#endif

// table[index & 15] in each lane.
RHEODUCT_INLINE Real lookup(const double (&table)[16], Bits index) {
#if defined(__AVX512F__)
  return _mm512_permutex2var_pd(_mm512_loadu_pd(table), (__m512i)index, _mm512_loadu_pd(table + 8));
#else
  Real entry{};
  for (int lane = 0; lane < kLanes; ++lane) entry[lane] = table[index[lane] & 15];
  return entry;
#endif
}

#if defined(__AVX2__)
struct Pairs {
  Real first, second;
};

// rows[lane][k] and rows[lane][k + 1] in each lane.
RHEODUCT_INLINE Pairs pairs(const double* const* rows, int k) {
#if defined(__AVX512F__)
  const auto of_every_other = [k](const double* const* row) RHEODUCT_INLINE_LAMBDA {
    Real four = _mm512_broadcast_f64x2(_mm_loadu_pd(row[0] + k));
    four = _mm512_mask_broadcast_f64x2(four, 0x0c, _mm_loadu_pd(row[2] + k));
    four = _mm512_mask_broadcast_f64x2(four, 0x30, _mm_loadu_pd(row[4] + k));
    return _mm512_mask_broadcast_f64x2(four, 0xc0, _mm_loadu_pd(row[6] + k));
  };
  const Real even = of_every_other(rows), odd = of_every_other(rows + 1);
  return {_mm512_unpacklo_pd(even, odd), _mm512_unpackhi_pd(even, odd)};
#else
  const Real even = _mm256_loadu2_m128d(rows[2] + k, rows[0] + k);
  const Real odd = _mm256_loadu2_m128d(rows[3] + k, rows[1] + k);
  return {_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd)};
#endif
}
#endif

// 1/x for normal x, with a relative error of 6e-5 to the power `order`, or that of rounding.
template <int order>
RHEODUCT_INLINE Real reciprocal(Real x) {
#if defined(__AVX512F__)
  const Real y = _mm512_rcp14_pd(x);
  if constexpr (order == 1) return y;
  const Real e = fma(-x, y, splat(1.0));
  if constexpr (order == 2) return fma(y, e, y);
  if constexpr (order == 3) return fma(y, fma(e, e, e), y);
  const Real better = fma(y, e, y);
  return fma(better, fma(-x, better, splat(1.0)), better);
#else
  return 1.0 / x;
#endif
}

// The lanes of `m` in which low ≤ x ≤ high. With AVX-512 the tests chain at no further cost.
RHEODUCT_INLINE Flags and_within(Flags m, Real x, double low, double high) {
#if defined(__AVX512F__)
  if (low == high) return _mm512_mask_cmp_pd_mask(m, x, splat(low), _CMP_EQ_OQ);
  m = _mm512_mask_cmp_pd_mask(m, x, splat(low), _CMP_GE_OQ);
  return _mm512_mask_cmp_pd_mask(m, x, splat(high), _CMP_LE_OQ);
#else
  return m & at_most(splat(low), x) & at_most(x, splat(high));
#endif
}

// Adding this rounds a small number to an integer, which the low bits of the sum then hold.
constexpr double kRounder = 0x1.8p52;

// x = mantissa * 2^exponent with the mantissa in [1, 2), for positive normal x.
RHEODUCT_INLINE Real mantissa(Real x) {
#if defined(__AVX512F__)
  return _mm512_getmant_pd(x, _MM_MANT_NORM_1_2, _MM_MANT_SIGN_zero);
#else
  return (Real)(((Bits)x & 0x000fffffffffffff) | 0x3ff0000000000000);
#endif
}

RHEODUCT_INLINE Real exponent(Real x) {
#if defined(__AVX512F__)
  return _mm512_getexp_pd(x);
#else
  return (Real)(((Bits)x >> 52) | 0x4330000000000000) - (0x1p52 + 1023);
#endif
}

// The bits of a positive x as a number: kOctave times (kOctavesAtOne + log₂ x, less up to 0.086).
#if defined(__AVX512F__)
constexpr double kOctave = 0x1p52, kOctavesAtOne = 1023;
RHEODUCT_INLINE Real octaves(Real x) { return _mm512_cvtepi64_pd((__m512i)x); }
#else
constexpr double kOctave = 1, kOctavesAtOne = 4096 + 1023;
RHEODUCT_INLINE Real octaves(Real x) { return (Real)(((Bits)x >> 12) | 0x40b0000000000000); }
#endif

}  // namespace rheoduct::RHEODUCT_ISA::reg
