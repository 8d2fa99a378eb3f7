// A number with its derivative, so that a law written once gives its analytic slope too.
#pragma once

#include <type_traits>

#include "runtime/elementary.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
struct Dual {
  using Flags = typename V::Flags;
  // For operands that have no slope: a V or a double.
  template <class C>
  using IfConstant = std::enable_if_t<std::is_convertible_v<C, V>, Dual>;

  V value, slope;

  Dual() = default;
  RHEODUCT_INLINE Dual(V x, V dx) : value(x), slope(dx) {}
  template <class C, class = IfConstant<C>>
  RHEODUCT_INLINE Dual(const C& x) : value(x), slope(0.0) {}

  // The value a small `step` further on.
  RHEODUCT_INLINE V after(V step) const { return fma(slope, step, value); }
  // The same, where `step` has a slope in another variable.
  RHEODUCT_INLINE Dual after(Dual step) const { return {after(step.value), slope * step.slope}; }

  friend RHEODUCT_INLINE Dual operator-(Dual a) { return {-a.value, -a.slope}; }
  friend RHEODUCT_INLINE Dual operator+(Dual a, Dual b) {
    return {a.value + b.value, a.slope + b.slope};
  }
  friend RHEODUCT_INLINE Dual operator-(Dual a, Dual b) {
    return {a.value - b.value, a.slope - b.slope};
  }
  friend RHEODUCT_INLINE Dual operator*(Dual a, Dual b) {
    return {a.value * b.value, fma(a.slope, b.value, a.value * b.slope)};
  }
  friend RHEODUCT_INLINE Dual operator/(Dual a, Dual b) {
    const V per_b = 1.0 / b.value, ratio = a.value * per_b;
    return {ratio, fma(-ratio, b.slope, a.slope) * per_b};
  }

  template <class C>
  friend RHEODUCT_INLINE IfConstant<C> operator+(Dual a, const C& b) {
    return {a.value + b, a.slope};
  }
  template <class C>
  friend RHEODUCT_INLINE IfConstant<C> operator+(const C& a, Dual b) {
    return b + a;
  }
  template <class C>
  friend RHEODUCT_INLINE IfConstant<C> operator-(Dual a, const C& b) {
    return {a.value - b, a.slope};
  }
  template <class C>
  friend RHEODUCT_INLINE IfConstant<C> operator-(const C& a, Dual b) {
    return {a - b.value, -b.slope};
  }
  template <class C>
  friend RHEODUCT_INLINE IfConstant<C> operator*(Dual a, const C& b) {
    return {a.value * b, a.slope * b};
  }
  template <class C>
  friend RHEODUCT_INLINE IfConstant<C> operator*(const C& a, Dual b) {
    return b * a;
  }
  template <class C>
  friend RHEODUCT_INLINE IfConstant<C> operator/(const C& a, Dual b) {
    const V per_b = 1.0 / b.value, ratio = a * per_b;
    return {ratio, -ratio * per_b * b.slope};
  }

  friend RHEODUCT_INLINE Dual quotient(double a, Dual b) {
    const V per_b = quotient(1.0, b.value), ratio = a * per_b;
    return {ratio, -ratio * per_b * b.slope};
  }
  friend RHEODUCT_INLINE Dual fma(Dual a, double b, double c) {
    return {fma(a.value, b, c), a.slope * b};
  }
  friend RHEODUCT_INLINE Dual fma(Dual a, Dual b, Dual c) {
    return {fma(a.value, b.value, c.value), (a * b).slope + c.slope};
  }

  friend RHEODUCT_INLINE Dual select(Flags m, Dual a, Dual b) {
    return {select(m, a.value, b.value), select(m, a.slope, b.slope)};
  }
  friend RHEODUCT_INLINE Dual min(Dual a, Dual b) { return select(a.value < b.value, a, b); }
  friend RHEODUCT_INLINE Dual max(Dual a, Dual b) { return select(a.value > b.value, a, b); }
  friend RHEODUCT_INLINE Dual clamp(Dual x, Dual low, Dual high) { return min(max(x, low), high); }
  friend RHEODUCT_INLINE Dual sqrt(Dual x) {
    const V root = sqrt(x.value);
    return {root, 0.5 * x.slope / root};
  }
};

template <class V>
RHEODUCT_INLINE V value_of(const Dual<V>& x) {
  return x.value;
}

template <int N>
RHEODUCT_INLINE Vec<N> value_of(const Vec<N>& x) {
  return x;
}

template <class T>
constexpr bool kHasSlope = false;
template <class V>
constexpr bool kHasSlope<Dual<V>> = true;

// `x` as a T, which is a V or its Dual.
template <class T, class V>
RHEODUCT_INLINE T as(const Dual<V>& x) {
  if constexpr (kHasSlope<T>) {
    return x;
  } else {
    return x.value;
  }
}

// A T, which is a V or its Dual, from a value and the slope of its logarithm.
template <class T, class V, class Slope>
RHEODUCT_INLINE T growing(const V& value, const Slope& log_slope) {
  if constexpr (kHasSlope<T>) {
    return {value, value * log_slope};
  } else {
    return value;
  }
}

// The root of equation(root, first, rest...), with the slope that those parameters give it, if
// `first` has one. An inlined equation costs only what its slopes need.
template <class V, class Equation, class T, class... Rest>
RHEODUCT_INLINE T implicit(const V& root, Equation equation, const T& first, const Rest&... rest) {
  if constexpr (kHasSlope<T>) {
    const V push = equation(T(root), first, rest...).slope;
    const V rise = equation(T(root, 1.0), T(first.value), Rest(value_of(rest))...).slope;
    return {root, push * quotient(-1.0, rise)};
  } else {
    return root;
  }
}

template <class V>
RHEODUCT_INLINE V log_slope(const Dual<V>& x) {
  return x.slope / max(x.value, kTiny);
}

template <int order, class V>
RHEODUCT_INLINE Dual<V> reciprocal_of_order(const Dual<V>& x) {
  const V inverse = reciprocal_of_order<order>(x.value);
  return {inverse, -x.slope * square(inverse)};
}

template <class V>
RHEODUCT_INLINE Dual<V> log_normal(const Dual<V>& x) {
  return {log_normal(x.value), x.slope * quotient(1.0, x.value)};
}

template <class V>
RHEODUCT_INLINE Dual<V> log(const Dual<V>& x) {
  return {log(x.value), log_slope(x)};
}

template <class V>
RHEODUCT_INLINE Dual<V> exp(const Dual<V>& x) {
  return growing<Dual<V>>(exp(x.value), x.slope);
}

template <class V>
RHEODUCT_INLINE Dual<V> exp_normal(const Dual<V>& x) {
  return growing<Dual<V>>(exp_normal(x.value), x.slope);
}

template <class V>
RHEODUCT_INLINE Dual<V> bounded_exp(const Dual<V>& x) {
  return growing<Dual<V>>(bounded_exp(x.value), x.slope);
}

template <class V>
RHEODUCT_INLINE Dual<V> log1p(const Dual<V>& x) {
  return {log1p(x.value), x.slope / (x.value + 1.0)};
}

// One copy each of log and exp, for long code that would not fit the cache with them inlined.
// ln(x) is for x ≥ 0, and expo(x) is e^x, held between e^-700 and e^700.
template <int N>
RHEODUCT_NOINLINE Vec<N> ln(const Vec<N>& x) {
  return log_normal(min(Vec<N>(kHuge), max(Vec<N>(kTiny), x)));  // In this order NaN passes.
}

template <int N>
RHEODUCT_NOINLINE Vec<N> expo(const Vec<N>& x) {
  return bounded_exp(x);
}

template <class V>
RHEODUCT_INLINE Dual<V> ln(const Dual<V>& x) {
  return {ln(x.value), log_slope(x)};
}

template <class V>
RHEODUCT_INLINE Dual<V> expo(const Dual<V>& x) {
  const V power = expo(x.value);
  return {power, power * x.slope};
}

}  // namespace rheoduct::RHEODUCT_ISA
