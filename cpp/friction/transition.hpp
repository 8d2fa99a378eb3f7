// The join of laminar and turbulent flow (rheoduct's own), for every law and every first guess.
//
// A turbulent law is asked at the end of transition or beyond. Its excess is ln of its f over the
// laminar line there. Through transition the flow gains that excess in proportion to ln Re.
#pragma once

#include <utility>

#include "numerics/dual.hpp"

namespace rheoduct::RHEODUCT_ISA {

constexpr double kCriticalRe = 2100, kTurbulentRe = 4000;
constexpr double kLnCriticalRe = constant_log(kCriticalRe);
constexpr double kLnTransitionWidth = constant_log(kTurbulentRe / kCriticalRe);

// The end of laminar flow, Re = 2100 (4n + 2)(5n + 3) / (3 (3n + 1)²). It is credited to Mishra
// and Tripathi, whose paper we have not read.
template <class T>
RHEODUCT_INLINE std::pair<T, T> critical_fraction(T n) {
  return {kCriticalRe / 3 * fma(n, 4.0, 2.0) * fma(n, 5.0, 3.0), square(fma(n, 3.0, 1.0))};
}

template <class T>
RHEODUCT_INLINE T critical_reynolds(T n) {
  const auto [above, below] = critical_fraction(n);
  return above / below;
}

// 0 where laminar flow ends and 1 where turbulent flow begins, and not held between them.
template <class T, class Critical>
RHEODUCT_INLINE T transition_progress(const T& ln_re, const Critical& ln_critical) {
  return (ln_re - ln_critical) * (1 / kLnTransitionWidth);
}

// ln of f over the laminar line. A law that lies below that line is not followed.
template <class T>
RHEODUCT_INLINE T ln_gain(const T& progress, const T& excess) {
  return clamp(progress, T(0.0), T(1.0)) * max(excess, T(0.0));
}

template <class T>
RHEODUCT_INLINE T law_excess(const T& law_f, const T& law_re) {
  return log_normal(law_f * law_re * (1.0 / 64));
}

// f in every regime, from the law's f at `law_re`. Only transition pays for logarithms.
template <class T>
RHEODUCT_INLINE T joined(const T& laminar, const T& progress, const T& law_f, const T& law_re) {
  const auto moving_on = value_of(progress) > 0.0;
  const T f = select(moving_on, max(laminar, law_f), laminar);
  const auto between = moving_on & (value_of(progress) < 1.0);
  if (!any(between)) return f;
  return select(between, laminar * exp_normal(ln_gain(progress, law_excess(law_f, law_re))), f);
}

// The limits of transition for a power law.
template <class V>
struct Transition {
  V critical = kCriticalRe, turbulent = kTurbulentRe, ln_critical = kLnCriticalRe;

  Transition() = default;
  RHEODUCT_INLINE explicit Transition(V n) {
    const auto newtonian = n == 1.0;
    if (all(newtonian)) return;
    critical = critical_reynolds(n);
    turbulent = select(newtonian, kTurbulentRe, critical * (kTurbulentRe / kCriticalRe));
    ln_critical = select(newtonian, kLnCriticalRe, log_normal(critical));
  }

  // Whether the default limits would do as well for these cases. It needs no division.
  static RHEODUCT_INLINE bool is_left_behind(V re, V n) {
    const auto [above, below] = critical_fraction(n);
    return all((re * below > 1.001 * kTurbulentRe / kCriticalRe * above) & (re > kTurbulentRe));
  }

  // For a Re between the limits, which rounding must not make turbulent.
  template <class T>
  RHEODUCT_INLINE T progress_within(const T& re) const {
    return clamp(transition_progress(log_normal(re), ln_critical), T(0.0), T(1 - 0x1p-53));
  }

  // Exactly 0 in laminar flow, and 1 in turbulent flow.
  template <class T>
  RHEODUCT_INLINE T progress(const T& re) const {
    const auto laminar = value_of(re) <= critical, between = (value_of(re) < turbulent) & !laminar;
    const T ends = select(laminar, V(0.0), V(1.0));
    return any(between) ? select(between, progress_within(re), ends) : ends;
  }

  // `law_f` is the turbulent law's value at max(Re, turbulent).
  RHEODUCT_INLINE V join(V re, V law_f) const {
    if (!any(re < turbulent) && !any(law_f * re < 65.0)) return law_f;
    return joined(64.0 / re, progress(re), law_f, turbulent);
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
