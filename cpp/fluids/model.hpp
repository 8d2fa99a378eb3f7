// What a fluid model is: a flow curve.
//
// A model is a class template on the vector type that derives from Model and has
//   name and parameters      as Python's class calls them,
//   a constructor            that takes one V for each parameter, in that order,
//   at(Rate)                 the viscosity, the stress and its slope.
// It hides those of Model's members that do not hold for it.
#pragma once

#include "runtime/elementary.hpp"

namespace rheoduct::RHEODUCT_ISA {

// A shear rate of zero or more, with its logarithm (finite at zero too). A model uses whichever it
// needs, and the compiler drops the work for the other.
template <class V>
struct Rate {
  V value, ln;

  static RHEODUCT_INLINE Rate of(V rate) { return {rate, max(log(rate), -1e300)}; }
  static RHEODUCT_INLINE Rate of_log(V ln_rate) { return {bounded_exp(ln_rate), ln_rate}; }
};

template <class V>
struct CurvePoint {
  V viscosity, stress;
  V slope;  // d ln τ / d ln γ̇
};

// The stress less the yield stress, and the slope of that.
template <class V>
struct ViscousPart {
  V stress, slope;
};

// The least n′ for which Dodge and Metzner checked their law.
constexpr double kLeastCheckedIndex = 0.36;

template <class V>
struct Model {
  // Whether the slope is the same at all rates. Such a model has consistency() and index().
  static constexpr bool kPowerLaw = false;
  // Whether it has remainder(Rate, CurvePoint, power), a closed form of mooney.hpp's integral.
  static constexpr bool kClosedForm = false;
  // Whether it thins as a function of λγ̇ and n, and has what anchors.hpp needs: ln_time(), index(),
  // thinning(viscosity) and a static reduced(n).
  static constexpr bool kAnchored = false;
  // Whether it may have a yield stress. Such a model has viscous_part(Rate).
  static constexpr bool kYields = false;
  // Whether its constructor takes the fluid's Record first, for tables.
  static constexpr bool kTabulated = false;

  RHEODUCT_INLINE V yield_stress() const { return 0.0; }
  // Where n′ climbs steeply with the stress, just above a yield stress or on the way to a second
  // plateau, Dodge and Metzner's law would let the loss fall as the flow rises. A floor under its
  // n′ prevents that; it lies at or below the law's checked range.
  RHEODUCT_INLINE V least_turbulent_index() const { return 0.0; }
};

// ∫₀¹ 1 - (1 - y + y t^m)^order dt, for a curve that is a power of a constant plus a power of the
// rate. The sum has no differences, so it keeps its digits as y falls to zero.
template <class V>
RHEODUCT_INLINE V two_term_remainder(V y, V m, int order) {
  const V x = 1.0 - y;
  V sum = 0.0, divisor = 1.0, power = 1.0;  // The terms are put over one divisor.
  double binomial = 1;
  for (int k = 1; k <= order; ++k) {
    binomial = binomial * (order - k + 1) / k;
    const V next = m + 1.0 / k;
    power = power * y;
    sum = fma(sum * x, next, binomial * power * divisor);
    divisor = divisor * next;
  }
  return max(m * sum / divisor, 1e-290);
}

}  // namespace rheoduct::RHEODUCT_ISA
