// τ = τ_y + K γ̇ⁿ (Herschel and Bulkley).
#pragma once

#include "fluids/model.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class HerschelBulkley : public Model<V> {
 public:
  static constexpr const char* name = "herschel-bulkley";
  static constexpr const char* parameters[] = {"yield_stress", "consistency", "n"};
  static constexpr bool kClosedForm = true, kYields = true;

  RHEODUCT_INLINE HerschelBulkley(V yield_stress, V consistency, V n)
      : yield_(yield_stress), consistency_(consistency), n_(n) {}

  RHEODUCT_INLINE ViscousPart<V> viscous_part(Rate<V> rate) const {
    return {consistency_ * exp(n_ * rate.ln), n_};
  }
  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    const V viscous = viscous_part(rate).stress, stress = yield_ + viscous;
    const auto yields = yield_ > 0.0;
    return {select(yields, yield_ / rate.value, 0.0) + consistency_ * exp((n_ - 1.0) * rate.ln),
            stress, select(yields & (viscous < kInfinity), n_ * viscous / stress, n_)};
  }
  RHEODUCT_INLINE V remainder(Rate<V>, const CurvePoint<V>& point, int power) const {
    return two_term_remainder(point.slope * (1.0 / n_), n_, power);
  }
  RHEODUCT_INLINE V yield_stress() const { return yield_; }
  RHEODUCT_INLINE V least_turbulent_index() const { return kLeastCheckedIndex * min(n_, 1.0); }

 private:
  V yield_, consistency_, n_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
