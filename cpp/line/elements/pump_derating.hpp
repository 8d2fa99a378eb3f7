// What viscosity takes from a centrifugal pump, by ANSI/HI 9.6.7. A point (Q, H, η) of its curves
// on water becomes (C_Q Q, C_H H, C_η η).
#pragma once

#include "fluids/mooney.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Derating {
 public:
  Cases of_flow = 1.0;  // C_Q
  bool applies = false;
  Flags outside{};  // Of the method's range.

  explicit Derating(const Record& from) : speed_(from, "speed_rpm"), stages_(from, "stages") {}

  // The flow and the head at the best efficiency on water.
  void set_best(const Cases& flow, const Cases& head) {
    per_best_flow_ = quotient(1.0, max(flow, 1e-30));
    of_best_ = head * square(square(per_best_flow_ * (1 / 3600.0)) * per_best_flow_ * (1 / 3600.0));
  }

  void update(CaseReader<Cases>& reader) {
    if (RHEODUCT_ISA::update(reader, speed_, stages_)) {
      of_speed_ = 1.0 / (square(square<Cases>(speed_)) * stages_);
    }
  }

  // `viscosity` is kinematic. By the affinity laws, B depends on its ratio to the speed alone.
  void follow(const Cases& viscosity, const Cases& per_speed) {
    const Cases stokes = min(viscosity * 1e6, 1e12);
    const Cases sixteenth_power =
        square(square(square(stokes * per_speed))) * (of_best_ * of_speed_);
    // The curves were measured with water, which the formula would derate in a small pump.
    const Cases above_water = fma(stokes, 3 / kWater, -3.0);
    ln_b_ = clamp(min(fma(ln(sixteenth_power), 1.0 / 16, kLnFactor), above_water), 0.0, kLnMostB);
    const Flags derated = ln_b_ > 0.0;
    outside = (ln_b_ > kLnLastB) | (stokes > 4000.0);
    applies = any(derated);
    of_flow = 1.0;
    if (applies) of_flow = select(derated, expo(kOfFlow * expo(3.15 * ln(ln_b_ * kPerLn10))), 1.0);
  }

  // C_H at a flow on water. It is held beyond the curve's `last` point.
  template <class T>
  RHEODUCT_INLINE T of_head(const T& flow, const Cases& last) const {
    const Cases x = value_of(flow);
    const Cases lost = (1.0 - of_flow) * expo(0.75 * ln(clamp(x, 0.0, last) * per_best_flow_));
    T left = max(1.0 - lost, kLeastHead);
    if constexpr (kHasSlope<T>) {
      const Flags moves = (x > 1e-300) & (x < last) & (left.value > kLeastHead);
      left.slope = select(moves, -0.75 * lost * flow.slope * quotient(1.0, max(x, 1e-300)), 0.0);
    }
    return left;
  }

  Cases of_efficiency() const { return expo(-0.0547 * ln_b_ * expo(0.69 * ln_b_)); }
  const Cases& per_best_flow() const { return per_best_flow_; }

 private:
  static constexpr double kWater = 1.1;  // cSt
  static constexpr double kLnFactor = constant_log(16.5), kPerLn10 = 1 / constant_log(10);
  static constexpr double kOfFlow = -0.165 * constant_log(2.71);
  // The method ends at the first. Beyond the second, the pump gives next to nothing.
  static constexpr double kLnLastB = constant_log(40), kLnMostB = constant_log(1000);
  static constexpr double kLeastHead = 1e-3;

  Parameter<Cases> speed_, stages_;
  Cases of_best_ = 1.0, of_speed_ = 1.0;  // Together H / (Q⁶ N⁴), in m a stage, m³/h and rpm.
  Cases per_best_flow_ = 1.0, ln_b_ = 0.0;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
