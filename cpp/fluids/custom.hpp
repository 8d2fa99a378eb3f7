// A user's flow curve, from the tables that Python makes of it (_fluids/tabulation.py).
#pragma once

#include "fluids/model.hpp"
#include "numerics/piecewise.hpp"
#include "runtime/record.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Custom : public Model<V> {
 public:
  static constexpr const char* name = "custom";
  // The curve is read at e^shift times the shear rate, and its stress is multiplied by e^lift.
  static constexpr const char* parameters[] = {"shift", "lift"};
  static constexpr bool kClosedForm = true, kYields = true, kTabulated = true;

  Custom(const Record& tables, V shift, V lift)
      : shift_(shift),
        lift_(lift),
        yield_(tables.number("yield_stress") * exp(lift)),
        least_index_(tables.number("least_turbulent_index")),
        edges_(tables.table("edges")),
        coefficients_(tables.table("coefficients").data) {}

  RHEODUCT_INLINE ViscousPart<V> viscous_part(Rate<V> rate) const {
    const Dual<V> ln_excess = function(0, rate);
    return {exp(ln_excess.value + lift_), ln_excess.slope};
  }
  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    const Dual<V> ln_excess = function(0, rate);
    const V excess = exp(ln_excess.value + lift_);
    // At rest a slope that misses 1 by rounding must not turn a plateau into 0 or infinity.
    const V edge = edges_.data[0] - shift_;
    const auto plateau = (abs(ln_excess.slope - 1.0) < 1e-8) & (rate.ln < edge);
    V ln_viscosity = ln_excess.value - rate.ln;
    if (any(plateau)) {
      ln_viscosity = select(plateau, function(0, {0.0, edge}).value - edge, ln_viscosity);
    }
    if (all(yield_ == 0.0)) return {exp(ln_viscosity + lift_), excess, ln_excess.slope};
    const V stress = yield_ + excess;
    return {stress / rate.value, stress, ln_excess.slope * excess / stress};
  }
  RHEODUCT_INLINE V remainder(Rate<V> rate, const CurvePoint<V>&, int power) const {
    return clamp(bounded_exp(function(power, rate).value), 1e-290, 1 - 1e-9);
  }
  RHEODUCT_INLINE V yield_stress() const { return yield_; }
  RHEODUCT_INLINE V least_turbulent_index() const { return least_index_; }

 private:
  // Function 0 is ln(τ - τ_y), and functions 1 to 3 are the logarithms of the remainders.
  RHEODUCT_NOINLINE RHEODUCT_PURE Dual<V> function(int which, Rate<V> rate) const {
    const int pieces = edges_.size - 1;
    const double* own = coefficients_ + which * pieces * Piecewise::kTerms;
    return Piecewise{pieces, edges_.data, own}(rate.ln + shift_);
  }

  V shift_, lift_, yield_;
  double least_index_;
  Table edges_;
  const double* coefficients_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
