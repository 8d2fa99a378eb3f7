// log and exp on vectors, in full accuracy and in rough forms for the first steps of a solver.
#pragma once

#include <type_traits>

#include "runtime/kernel_info.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

constexpr double kLn2 = 0.693147180559945309417;
constexpr double kLn10 = 2.302585092994045684018;
constexpr double kPi = 3.141592653589793238463;
// ln 2 in two parts; the first has trailing zeros, so that its multiples are exact.
constexpr double kLn2High = 0x1.62e42feep-1;
constexpr double kLn2Low = 0x1.a39ef35793c76p-33;

// For constants and tables: evaluated by the compiler.
constexpr long double constant_log(long double x) {
  int doublings = 0;
  for (; x > 2; x /= 2) ++doublings;
  for (; x < 0.5L; x *= 2) --doublings;
  const long double s = (x - 1) / (x + 1);
  long double sum = 0;
  for (int k = 49; k > 0; k -= 2) sum = sum * s * s + 1.0L / k;
  return 2 * s * sum + doublings * 0.693147180559945309417232L;
}

constexpr long double constant_exp(long double x) {
  if (x < 0) return 1 / constant_exp(-x);
  long double sum = 1;
  for (int k = 120; k > 0; --k) sum = 1 + sum * x / k;
  return sum;
}

namespace detail {

template <int N>
RHEODUCT_INLINE Vec<N> mantissa(Vec<N> x) {
  RHEODUCT_EACH(Vec<N>, reg::mantissa(x.r[i]));
}

template <int N>
RHEODUCT_INLINE Vec<N> exponent(Vec<N> x) {
  RHEODUCT_EACH(Vec<N>, reg::exponent(x.r[i]));
}

template <int N>
RHEODUCT_INLINE Vec<N> octaves(Vec<N> x) {
  RHEODUCT_EACH(Vec<N>, reg::octaves(x.r[i]));
}

// x 2^k for a whole k from -1022 to 1023.
template <int N>
RHEODUCT_INLINE Vec<N> scale(Vec<N> x, Vec<N> k) {
#if defined(__AVX512F__)
  RHEODUCT_EACH(Vec<N>, _mm512_scalef_pd(x.r[i], k.r[i]));
#else
  RHEODUCT_EACH(Vec<N>, x.r[i] * (reg::Real)((reg::Bits)(k.r[i] + (reg::kRounder + 1023)) << 52));
#endif
}

#if defined(__AVX512F__)
// Sixteen entries fill two registers, so a lookup is one permutation.
struct Tables {
  double inverse[16] = {}, logarithm[16] = {}, power_of_two[16] = {};
  constexpr Tables() {
    for (int j = 0; j < 16; ++j) {
      inverse[j] = 1 / (1 + (j + 0.5) / 16);
      logarithm[j] = static_cast<double>(-constant_log(inverse[j]));
      power_of_two[j] = static_cast<double>(constant_exp(j * constant_log(2) / 16));
    }
  }
};
constexpr Tables kTables;

template <int N>
RHEODUCT_INLINE Vec<N> lookup_bits(const double (&table)[16], Vec<N> x, int shift) {
  RHEODUCT_EACH(Vec<N>, reg::lookup(table, (reg::Bits)x.r[i] >> shift));
}
#endif

}  // namespace detail

// ln x for a positive normal x. The error is a few units in the last place of max(1, |ln x|): for
// relative accuracy near x = 1 use log1p.
template <int N>
RHEODUCT_INLINE Vec<N> log_normal(Vec<N> x) {
  using V = Vec<N>;
  V m = detail::mantissa(x);
#if defined(__AVX512F__)
  // ln(1 + r) / r, interpolated at Chebyshev nodes in |r| ≤ 1/33.
  constexpr double series[] = {0.9999999999999993, -0.49999999999999944, 0.33333333335487386,
                               -0.250000000019387, 0.1999998827266666,   -0.1666665611180223,
                               0.1430614146676331, -0.12518384814842207};
  const V r = fma(m, detail::lookup_bits(detail::kTables.inverse, m, 48), -1.0);
  const V coarse = detail::lookup_bits(detail::kTables.logarithm, m, 48);
  return fma(r, polynomial(r, series), fma(detail::exponent(x), kLn2, coarse));
#else
  // ln(m / √2) = 2 atanh(s), with |s| < 0.172.
  constexpr double root2 = 1.41421356237309504880;
  constexpr double series[] = {2,        2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                               2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  const V s = (m - root2) / (m + root2);
  return fma(s, polynomial(s * s, series), fma(detail::exponent(x), kLn2, kLn2 / 2));
#endif
}

// ln x for any x ≥ 0: zero, subnormal and infinite too.
template <int N>
RHEODUCT_INLINE Vec<N> log(Vec<N> x) {
#if defined(__AVX512F__)
  return log_normal(x);
#else
  if (all((x >= kTiny) & (x <= kHuge))) return log_normal(x);
  const Mask<N> small = x < kTiny;
  const Vec<N> y = log_normal(select(small, x * 0x1p64, x)) - select(small, 64 * kLn2, Vec<N>(0));
  return select(x == 0.0, -kInfinity, select(x <= kHuge, y, x));
#endif
}

// ln(1 + x) for x > -1, with relative accuracy near 0.
template <int N>
RHEODUCT_INLINE Vec<N> log1p(Vec<N> x) {
  constexpr double series[] = {2,        2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                               2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  const Vec<N> s = x / (x + 2.0);
  return select(abs(s) < 0.17, s * polynomial(s * s, series), log(x + 1.0));
}

namespace detail {

// With `normal`, for results that are normal numbers; otherwise for -746 ≤ x ≤ 710.
template <bool normal, int N>
RHEODUCT_INLINE Vec<N> exp(Vec<N> x) {
  using V = Vec<N>;
#if defined(__AVX512F__)
  constexpr double series[] = {1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040};
  const V sixteenths = fma(x, 1 / kLn2, reg::kRounder / 16);
  const V k = sixteenths - reg::kRounder / 16;
  const V r = fma(k, -kLn2Low, fma(k, -kLn2High, x));
  const V coarse = detail::lookup_bits(detail::kTables.power_of_two, sixteenths, 0);
  // scalef takes the floor of k; the table holds its fraction.
  return detail::scale(fma(coarse * r, polynomial(r, series), coarse), k);
#else
  constexpr double series[] = {1,
                               1,
                               1.0 / 2,
                               1.0 / 6,
                               1.0 / 24,
                               1.0 / 120,
                               1.0 / 720,
                               1.0 / 5040,
                               1.0 / 40320,
                               1.0 / 362880,
                               1.0 / 3628800,
                               1.0 / 39916800,
                               1.0 / 479001600};
  const V k = fma(x, 1 / kLn2, reg::kRounder) - reg::kRounder;
  const V y = polynomial(fma(k, -kLn2Low, fma(k, -kLn2High, x)), series);
  if constexpr (normal) return detail::scale(y, k);
  const V first = clamp(k, -1000.0, 1000.0);
  return detail::scale(detail::scale(y, first), k - first);
#endif
}

}  // namespace detail

// e^x to about a unit in the last place, for |x| ≤ 700.
template <int N>
RHEODUCT_INLINE Vec<N> exp_normal(Vec<N> x) {
  return detail::exp<true>(x);
}

// The same for any x: it underflows to 0 and overflows to infinity.
template <int N>
RHEODUCT_INLINE Vec<N> exp(Vec<N> x) {
  return detail::exp<false>(min(Vec<N>(710), max(Vec<N>(-746), x)));  // In this order NaN passes.
}

// The same, held between e^-700 and e^700.
template <int N>
RHEODUCT_INLINE Vec<N> bounded_exp(Vec<N> x) {
  return exp_normal(min(Vec<N>(700), max(Vec<N>(-700), x)));
}

// x^y for x ≥ 0 and finite y.
template <int N>
RHEODUCT_INLINE Vec<N> pow(Vec<N> x, typename std::common_type<Vec<N>>::type y) {
  return select(y == 0.0, 1.0, exp(y * log(x)));
}

// factor · ln x, with ln x within 0.03, for a positive normal x: the bits of a double are nearly
// its logarithm.
template <int N>
RHEODUCT_INLINE Vec<N> crude_log(Vec<N> x, double factor = 1) {
  return fma(detail::octaves(x), factor * kLn2 / reg::kOctave, factor * (0.03 - 1023 * kLn2));
}

// ln x within 0.005, for a positive normal x.
template <int N>
RHEODUCT_INLINE Vec<N> coarse_log(Vec<N> x) {
  constexpr double fit[] = {-1.1458582, 1.3822611, -0.2320303};
  return fma(detail::exponent(x), kLn2, polynomial(detail::mantissa(x), fit));
}

// ln x within 1.2e-5, for a positive normal x. The polynomial interpolates at Chebyshev nodes.
template <int N>
RHEODUCT_INLINE Vec<N> rough_log(Vec<N> x) {
  constexpr double fit[] = {-1.93244319, 3.498906748,   -2.418999478,
                            1.101739626, -0.2790010239, 0.02980876524};
  return fma(detail::exponent(x), kLn2, polynomial(detail::mantissa(x), fit));
}

// e^x within a relative 4e-6, for |x| < 700.
template <int N>
RHEODUCT_INLINE Vec<N> rough_exp(Vec<N> x) {
  constexpr double fit[] = {1, 0.6931210452, 0.2402234904, 0.05592197584, 0.009666368515};
  const Vec<N> octaves = x * (1 / kLn2);
  const Vec<N> k = nearest(octaves);
  return detail::scale(polynomial(octaves - k, fit), k);
}

// A solver's step takes one of these, and so is written once for both accuracies.
struct Rough {
  template <class V>
  static RHEODUCT_INLINE V ln(V x) {
    return rough_log(x);
  }
  template <class V>
  static RHEODUCT_INLINE V exponential(V x) {
    return rough_exp(x);
  }
  // For the size of a step, whose error the next step corrects.
  template <class V>
  static RHEODUCT_INLINE V inverse(V x) {
    return reciprocal_of_order<1>(x);
  }
};

struct Exact {
  template <class V>
  static RHEODUCT_INLINE V ln(V x) {
    return log_normal(x);
  }
  template <class V>
  static RHEODUCT_INLINE V exponential(V x) {
    return exp_normal(x);
  }
  template <class V>
  static RHEODUCT_INLINE V inverse(V x) {
    return reciprocal_of_order<3>(x);
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
