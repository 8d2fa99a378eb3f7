// Maximum drag reduction. Y = 1/√φ and S = Re √φ, with φ Fanning's factor.
#pragma once

#include "friction/colebrook.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Virk's asymptote, Y = 19 log10 S - 32.4 (Yoo and Kim 1979, eq. 18).
constexpr double kVirkSlope = 19 / kLn10, kVirkOffset = 32.4;
constexpr double kVirkConstant = constant_exp(kVirkOffset / 19 * constant_log(10));
// The roughness pierces a sublayer 23.4 wall units thick at S = kDeparture / ε.
constexpr double kDeparture = 23.4 * 1.41421356237309504880;
constexpr double kLnDeparture = constant_log(kDeparture);

template <class T>
struct PolymerFriction {
  T f;
  typename T::Flags outside;  // No measured law holds, as when roughness pierces the sublayer.
};

template <class V>
RHEODUCT_INLINE V ln_departure(V roughness) {
  return kLnDeparture - log(roughness);
}

// Re = S Y on the asymptote, at S = 23.4 √2 / ε (Yoo and Kim 1979).
template <class V>
RHEODUCT_INLINE V departure_reynolds(V roughness) {
  return kDeparture / abs(roughness) * fma(ln_departure(roughness), kVirkSlope, -kVirkOffset);
}

template <class V, class T>
RHEODUCT_INLINE PolymerFriction<T> virk(Notes<V>& notes, T re, T roughness) {
  const T factor = kVirkConstant * kVirkSlope / max(re, T(kLeastRe));
  const V b = value_of(factor);
  V smooth = solve_smooth_log_law(b);
  if (const auto low = b > kTwoStepLimit; any(low)) {
    smooth = select(low, solve_log_law_slowly<V>(notes, 0.0, max(b, kTwoStepLimit)), smooth);
  }
  T root = log_law_root(smooth, T(0.0), factor);
  const auto departed = value_of(re) * value_of(roughness) > smooth * (kDeparture * kVirkSlope);
  if (any(departed))
    root = select(departed, ln_departure(roughness) - kVirkOffset / kVirkSlope, root);
  return {from_log_law(root, kVirkSlope), departed};
}

}  // namespace rheoduct::RHEODUCT_ISA
