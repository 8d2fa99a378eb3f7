// The friction factor in every regime.
#pragma once

#include "fluids/model.hpp"
#include "friction/dodge_metzner.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The turbulent branch of darcy(), for Re ≥ 3700: Colebrook's law exactly at n = 1.
template <class V, class T, class Index>
RHEODUCT_INLINE T turbulent_darcy(Notes<V>& notes, T re, T roughness, Index n) {
  const auto newtonian = value_of(n) == 1.0;
  T f = 0.0;
  if (any(newtonian)) f = turbulent_colebrook(max(re, T(kTurbulentRe)), roughness);
  if (all(newtonian)) return f;
  return select(newtonian, f, dodge_metzner(notes, log(re), n, roughness, kLnColebrookConstant));
}

// One copy of it, for the code of a line.
template <class V, class T, class Index>
RHEODUCT_NOINLINE T power_law_friction(Notes<V>& notes, const T& re, const T& roughness,
                                       const Index& n) {
  return turbulent_darcy(notes, re, roughness, n);
}

template <class V>
RHEODUCT_INLINE typename V::Flags outside_darcy_range(V roughness, V n) {
  return (roughness > kRoughestChecked) | (n < kLeastCheckedIndex) | (n > 1.0);
}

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
    return ln_gain(Transition<V>().progress_within(re), law_excess<V>(f_turbulent, kTurbulentRe));
  }
  static RHEODUCT_INLINE V rest_second(V re, V gain) { return 64.0 / re * exp_normal(gain); }

 private:
  V re_;
};

template <class V>
RHEODUCT_INLINE V darcy(Notes<V>& notes, V re, V roughness, V n) {
  const Transition<V> transition =
      Transition<V>::is_left_behind(re, n) ? Transition<V>() : Transition<V>(n);
  if (all(re <= transition.critical)) return 64.0 / re;
  return transition.join(re, turbulent_darcy(notes, max(re, transition.turbulent), roughness, n));
}

}  // namespace rheoduct::RHEODUCT_ISA
