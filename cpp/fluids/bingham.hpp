// τ = τ_y + μ_p γ̇ (Bingham's plastic).
#pragma once

#include "fluids/model.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Bingham : public Model<V> {
 public:
  static constexpr const char* name = "bingham";
  static constexpr const char* parameters[] = {"yield_stress", "plastic_viscosity"};
  static constexpr bool kClosedForm = true, kYields = true;

  RHEODUCT_INLINE Bingham(V yield_stress, V plastic_viscosity)
      : yield_(yield_stress), viscosity_(plastic_viscosity) {}

  RHEODUCT_INLINE ViscousPart<V> viscous_part(Rate<V> rate) const {
    return {viscosity_ * rate.value, 1.0};
  }
  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    const V viscous = viscous_part(rate).stress, stress = yield_ + viscous;
    const auto yields = yield_ > 0.0;
    return {select(yields, yield_ / rate.value, 0.0) + viscosity_, stress,
            select(yields, viscous / stress, 1.0)};
  }
  RHEODUCT_INLINE V remainder(Rate<V>, const CurvePoint<V>& point, int power) const {
    return two_term_remainder<V>(point.slope, 1.0, power);
  }
  RHEODUCT_INLINE V yield_stress() const { return yield_; }
  RHEODUCT_INLINE V least_turbulent_index() const { return kLeastCheckedIndex; }

 private:
  V yield_, viscosity_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
