// Laminar flow in a round pipe and between plates, by the Rabinowitsch-Mooney integral (Yoo and Kim
// 1979, eq. 5). Integrated by parts it needs no inverse of the flow curve:
//
//   Γ = γ̇w R (p + 1) / p,    R = 1 - ∫₀¹ (τ(t γ̇w) / τw)^p dt,
//
// where p = 3 and Γ = 8V/D in a pipe, and p = 2 and Γ = 12V/Dₕ between plates.
#pragma once

#include "fluids/flow_curve.hpp"
#include "numerics/dual.hpp"
#include "numerics/root.hpp"

namespace rheoduct::RHEODUCT_ISA {

using Sloped = Dual<Cases>;

// The remainder R along one flow curve. A whole integral costs sixty points of the curve, so
// it is kept, and carried from there to the nearby rates that a solver tries next.
class MooneyIntegral {
 public:
  enum class Accuracy {
    kSlope,  // A few per cent. A closed form is exact at every accuracy.
    kLine,   // 1e-11 of the stress, from anchors.hpp where that applies.
    kFull,   // 1e-12.
  };

  struct Point {
    Cases ln_stress, slope, remainder;
    Cases ln_rate_ratio;  // Γ / γ̇w
  };

  // Before the first call on a new curve.
  void forget() { ln_rate_ = kInfinity; }

  // A rate within 0.125 of this one in its logarithm, at which the first call of at() costs least.
  static Cases cheap_rate(const FlowCurve<Cases>& curve, const Cases& ln_rate, int power);

  // Only the lanes in `wanted` need be right.
  Point at(const FlowCurve<Cases>& curve, const Cases& ln_rate, int power, Accuracy accuracy,
           const Flags& wanted);

 private:
  template <class Chosen>
  Cases move_to(const Chosen& model, const Rate<Cases>& rate, const CurvePoint<Cases>& point,
                int power, Accuracy accuracy, const Flags& wanted);
  template <class Chosen>
  RHEODUCT_INLINE Flags anchor(const Chosen& model, Rate<Cases> rate, CurvePoint<Cases> point,
                               const Flags& wanted);
  RHEODUCT_INLINE void keep(const Flags& lanes, const Rate<Cases>& rate,
                            const CurvePoint<Cases>& point, const Cases& remainder);

  Cases ln_rate_ = kInfinity, rate_ = 1.0, stress_ = 1.0, slope_ = 1.0, remainder_ = 0.5;
};

// A point of the laminar curve of wall stress against Γ.
template <class T>
struct Laminar {
  T ln_stress, ln_nominal_rate;
  T index;  // n′ = d ln τw / d ln Γ
  T ln_wall_rate;

  friend RHEODUCT_INLINE Laminar select(const Flags& m, const Laminar& a, const Laminar& b) {
    return {select(m, a.ln_stress, b.ln_stress), select(m, a.ln_nominal_rate, b.ln_nominal_rate),
            select(m, a.index, b.index), select(m, a.ln_wall_rate, b.ln_wall_rate)};
  }

  // A small `step` further on, with the slopes in the step's variable if it has one.
  template <class Step>
  RHEODUCT_INLINE Laminar<Step> after(const Step& step) const {
    return {ln_stress.after(step), ln_nominal_rate.after(step), index.after(step),
            ln_wall_rate.after(step)};
  }
};
using LaminarPoint = Laminar<Sloped>;  // With slopes in ln γ̇w.

// dR / d ln γ̇ follows from R and the curve's slope.
RHEODUCT_INLINE Sloped sloped_remainder(const MooneyIntegral::Point& point, int power) {
  const Cases r = point.remainder;
  return {r, fma(point.slope * double(power), 1.0 - r, -r)};
}

RHEODUCT_INLINE LaminarPoint laminar_point(const MooneyIntegral::Point& point, const Cases& ln_rate,
                                           int power) {
  const Sloped r = sloped_remainder(point, power), rate{ln_rate, 1.0};
  const Cases per_both = quotient(1.0, r.value * (1.0 - r.value)),
              per_rest = per_both * r.value * (1.0 / power);
  return {{point.ln_stress, point.slope},
          {ln_rate + point.ln_rate_ratio, fma(r.slope * per_both, 1.0 - r.value, 1.0)},
          {r.value * per_rest, r.slope * square(per_rest) * double(power)},
          rate};
}

// A step in ln γ̇w this short leaves an error of its square, some 1e-11 at most.
constexpr double kTrustedStep = 6e-6;
constexpr double kMostLnRate = 690;

}  // namespace rheoduct::RHEODUCT_ISA
