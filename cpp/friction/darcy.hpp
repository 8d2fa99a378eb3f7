// The friction factor in every regime, and where the regimes meet.
#pragma once

#include "fluids/model.hpp"
#include "friction/dodge_metzner.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The end of laminar flow, Re = 2100 (4n + 2)(5n + 3) / (3 (3n + 1)²). It is credited to Mishra
// and Tripathi, whose paper we have not read.
template <class V>
RHEODUCT_INLINE V critical_reynolds(V n) {
  return kCriticalRe / 3 * fma(n, 4.0, 2.0) * fma(n, 5.0, 3.0) / square(fma(n, 3.0, 1.0));
}

// The turbulent branch of darcy(), for Re ≥ 3700: Colebrook's law exactly at n = 1.
template <class V>
RHEODUCT_INLINE V turbulent_darcy(Notes<V>& notes, V re, V roughness, V n) {
  constexpr double ln_constant = constant_log(kColebrookConstant);
  const auto newtonian = n == 1.0;
  V f = 0.0;
  if (any(newtonian)) f = turbulent_colebrook(max(re, kTurbulentRe), roughness);
  if (all(newtonian)) return f;
  return select(newtonian, f, DodgeMetzner<V>(log(re), n, roughness, ln_constant).solve(notes));
}

template <class V>
RHEODUCT_INLINE typename V::Flags outside_darcy_range(V roughness, V n) {
  return (roughness > kRoughestChecked) | (n < kLeastCheckedIndex) | (n > 1.0);
}

// Where the laminar line ends and the turbulent laws begin.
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

  // 0 at the critical Re and 1 at the turbulent one, linear in ln Re.
  RHEODUCT_INLINE V progress(V re) const {
    return fma(log_normal(re), 1 / kLnTransitionWidth, ln_critical * (-1 / kLnTransitionWidth));
  }

  // Between the limits ln f is linear in ln Re, and so is its excess over the laminar line.
  RHEODUCT_INLINE V ln_excess(V re, V f_turbulent) const {
    return progress(re) * log_normal(f_turbulent * (turbulent * (1.0 / 64)));
  }

  // f in every regime, given the turbulent law's value at max(Re, turbulent).
  RHEODUCT_INLINE V join(V re, V f_turbulent) const {
    const auto below = re < turbulent;
    if (!any(below) && !any(f_turbulent * re < 65.0)) return f_turbulent;
    const V laminar = 64.0 / re;
    const V between = laminar * exp_normal(ln_excess(re, f_turbulent));
    return select(re <= critical, laminar, max(laminar, select(below, between, f_turbulent)));
  }
};

// darcy() at n = 1 as runtime/stages.hpp runs it: only transitional lanes pay for the transition.
template <class V>
class NewtonianDarcyStages : public ColebrookStages<V> {
 public:
  static constexpr bool kHasRest = true;

  // One register is tested first, as that is cheaper and mostly decides.
  static RHEODUCT_INLINE bool skips(V re, V, V) {
    const auto laminar = re <= kCriticalRe;
    return all(Mask<1>{{laminar.r[0]}}) && all(laminar);
  }

  RHEODUCT_INLINE void start(V re, V roughness, V) {
    re_ = re;
    ColebrookStages<V>::start(max(re, kTurbulentRe), roughness);
  }

  RHEODUCT_INLINE V finish() const {
    const auto laminar = re_ <= kCriticalRe;
    return select(laminar, 64.0, V(this->kNumerator)) / select(laminar, re_, this->denominator());
  }

  RHEODUCT_INLINE auto unfinished() const { return (!(re_ <= kCriticalRe)) & (re_ < kTurbulentRe); }
  RHEODUCT_INLINE const V& rest_argument() const { return re_; }
  static RHEODUCT_INLINE V rest_first(V re, V f_turbulent) {
    return Transition<V>().ln_excess(re, f_turbulent);
  }
  static RHEODUCT_INLINE V rest_second(V re, V ln_excess) {
    const V laminar = 64.0 / re;
    return max(laminar, laminar * exp_normal(ln_excess));
  }

 private:
  V re_;
};

template <class V>
RHEODUCT_INLINE V darcy(Notes<V>& notes, V re, V roughness, V n) {
  // Above this Re the flow is turbulent at any n, and the limits of transition need not be found.
  const Transition<V> transition =
      all(re > 2.01 * kTurbulentRe) ? Transition<V>() : Transition<V>(n);
  if (all(re <= transition.critical)) return 64.0 / re;
  return transition.join(re, turbulent_darcy(notes, max(re, transition.turbulent), roughness, n));
}

}  // namespace rheoduct::RHEODUCT_ISA
