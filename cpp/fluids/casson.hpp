// √τ = √τ_y + √(μ_p γ̇) (Casson).
#pragma once

#include "fluids/model.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Casson : public Model<V> {
 public:
  static constexpr const char* name = "casson";
  static constexpr const char* parameters[] = {"yield_stress", "plastic_viscosity"};
  static constexpr bool kClosedForm = true, kYields = true;

  RHEODUCT_INLINE Casson(V yield_stress, V plastic_viscosity)
      : yield_(yield_stress), root_yield_(sqrt(yield_stress)), viscosity_(plastic_viscosity) {}

  RHEODUCT_INLINE ViscousPart<V> viscous_part(Rate<V> rate) const {
    const V root = sqrt(viscosity_ * rate.value), sum = fma(root_yield_, 2.0, root);
    return {root * sum, select(yield_ > 0.0, (root_yield_ + root) / sum, 1.0)};
  }
  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    const V root = sqrt(viscosity_ * rate.value), stress = yield_ + viscous_part(rate).stress;
    const auto yields = yield_ > 0.0;
    return {select(yields, stress / rate.value, viscosity_), stress,
            select(yields, root / (root_yield_ + root), 1.0)};
  }
  // The stress is the square of a constant plus a power ½, whose share is the slope.
  RHEODUCT_INLINE V remainder(Rate<V>, const CurvePoint<V>& point, int power) const {
    return two_term_remainder<V>(point.slope, 0.5, 2 * power);
  }
  RHEODUCT_INLINE V yield_stress() const { return yield_; }
  RHEODUCT_INLINE V least_turbulent_index() const { return kLeastCheckedIndex; }

 private:
  V yield_, root_yield_, viscosity_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
