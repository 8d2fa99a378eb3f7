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

// log_normal() in two parts, for a law that is run in stages.
template <class V>
class Logarithm {
 public:
  Logarithm() = default;

#if defined(__AVX512F__)
  RHEODUCT_INLINE explicit Logarithm(V x) {
    const V m = detail::mantissa(x);
    small_ = fma(m, detail::lookup_bits(detail::kTables.inverse, m, 48), -1.0);
    base_ = fma(detail::exponent(x), kLn2, detail::lookup_bits(detail::kTables.logarithm, m, 48));
  }

  RHEODUCT_INLINE V value() const {
    // ln(1 + r) / r, interpolated at Chebyshev nodes in |r| ≤ 1/33.
    constexpr double series[] = {0.9999999999999993, -0.49999999999999944, 0.33333333335487386,
                                 -0.250000000019387, 0.1999998827266666,   -0.1666665611180223,
                                 0.1430614146676331, -0.12518384814842207};
    return fma(small_, polynomial(small_, series), base_);
  }
#else
  // ln(m / √2) = 2 atanh(s), with |s| < 0.172.
  RHEODUCT_INLINE explicit Logarithm(V x) {
    constexpr double root2 = 1.41421356237309504880;
    const V m = detail::mantissa(x);
    small_ = (m - root2) / (m + root2);
    base_ = fma(detail::exponent(x), kLn2, kLn2 / 2);
  }

  RHEODUCT_INLINE V value() const {
    // 2 atanh(s) / s in s², interpolated at Chebyshev nodes beyond its first term.
    constexpr double series[] = {2,
                                 0.666666666666667,
                                 0.39999999999899505,
                                 0.28571428625975487,
                                 0.2222221113479508,
                                 0.18182889125261723,
                                 0.15331721600556036,
                                 0.1461644968504345};
    return fma(small_, polynomial(small_ * small_, series), base_);
  }
#endif

 private:
  V small_, base_;
};

// ln x for a positive normal x. The error is a few units in the last place of max(1, |ln x|): for
// relative accuracy near x = 1 use log1p.
template <int N>
RHEODUCT_INLINE Vec<N> log_normal(Vec<N> x) {
  return Logarithm<Vec<N>>(x).value();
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
  // e^r for |r| ≤ ln(2)/2, interpolated at Chebyshev nodes beyond its first two terms.
  constexpr double series[] = {1,
                               1,
                               0.5000000000000001,
                               0.16666666666666669,
                               0.04166666666662413,
                               0.008333333333330062,
                               0.0013888888917213717,
                               0.00019841269863053618,
                               2.4801521295954376e-05,
                               2.7557268459997064e-06,
                               2.7620088445409746e-07,
                               2.510038549551032e-08};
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
  return fma(detail::octaves(x), factor * kLn2 / reg::kOctave,
             factor * (0.03 - reg::kOctavesAtOne * kLn2));
}

// ln x within 0.005, for a positive normal x.
template <int N>
RHEODUCT_INLINE Vec<N> coarse_log(Vec<N> x) {
  // What the bits of x lack, as a function of its mantissa.
  constexpr double fit[] = {-1.1458582 - (reg::kOctavesAtOne - 1) * kLn2, 1.3822611 - kLn2,
                            -0.2320303};
  return fma(detail::octaves(x), kLn2 / reg::kOctave, polynomial(detail::mantissa(x), fit));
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
