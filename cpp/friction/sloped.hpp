// The implicit laws with their slopes, by differentiating each equation at its root. T is Cases or
// Sloped, and Re is at least 3700.
#pragma once

#include "fluids/mooney.hpp"
#include "friction/darcy.hpp"
#include "friction/virk.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class T>
RHEODUCT_INLINE T colebrook_friction(const T& re, const T& roughness) {
  if constexpr (kHasSlope<T>) {
    const Cases per_re = 1.0 / re.value, b = kColebrookConstant * kNewtonianSlope * per_re;
    const Cases a = roughness.value * kRoughnessWeight, root = solve_log_law_in_one_step(a, b);
    const Cases per_both = 1.0 / (root * (fma(b, root, a) + b));
    const Cases push = fma(roughness.slope, kRoughnessWeight, -(root * b) * (re.slope * per_re));
    return growing<T>(from_log_law(root, kNewtonianSlope), 2.0 * push * per_both);
  } else {
    return turbulent_colebrook(re, roughness);
  }
}

// The turbulent branch of darcy().
template <class T, class Index>
RHEODUCT_NOINLINE T dodge_metzner_friction(Notes<Cases>& notes, const T& re, const T& roughness,
                                           const Index& n) {
  const Cases index = value_of(n);
  const Cases f = turbulent_darcy(notes, value_of(re), value_of(roughness), index);
  if constexpr (kHasSlope<T>) {
    // Y = -k ln(a + v), and ln v = n^-1.2 ln b - n^-0.75 (ln Re - (2 - n) ln Y).
    const Cases y = 2.0 / sqrt(f), per_sum = expo(y * (1 / kNewtonianSlope));
    const Cases viscous = 1.0 - roughness.value * kRoughnessWeight * per_sum;
    const Cases root = sqrt(index), weight = 1.0 / (root * sqrt(root));
    Cases of_viscous = -weight * log_slope(re);
    if constexpr (kHasSlope<Index>) {
      constexpr double ln_constant = constant_log(kColebrookConstant);
      const Cases ln_y = ln(y), span = ln(re.value) - (2.0 - index) * ln_y;
      const Cases by_ln_n = 0.75 * weight * span - 1.2 * ln_constant * expo(-1.2 * ln(index));
      of_viscous = fma(by_ln_n / index - weight * ln_y, n.slope, of_viscous);
    }
    const Cases push = fma(viscous, of_viscous, roughness.slope * kRoughnessWeight * per_sum);
    return growing<T>(f,
                      2.0 * push / fma(viscous * weight, 2.0 - index, y * (1 / kNewtonianSlope)));
  } else {
    return f;
  }
}

template <class T>
struct Asymptote {
  T f;
  Flags departed;
};

template <class T>
RHEODUCT_NOINLINE Asymptote<T> virk_friction(Notes<Cases>& notes, const T& re, const T& roughness) {
  const auto [f, departed] = virk(notes, value_of(re), value_of(roughness));
  if constexpr (kHasSlope<T>) {
    const Cases y = 2.0 / sqrt(f);
    const Cases of_y =
        select(departed, -log_slope(roughness) / y, log_slope(re) / (y + kVirkSlope));
    return {growing<T>(f, -2 * kVirkSlope * of_y), departed};
  } else {
    return {f, departed};
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
