// τ = μ γ̇.
#pragma once

#include "fluids/model.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Newtonian : public Model<V> {
 public:
  static constexpr const char* name = "newtonian";
  static constexpr const char* parameters[] = {"viscosity"};
  static constexpr bool kPowerLaw = true, kClosedForm = true;

  RHEODUCT_INLINE explicit Newtonian(V viscosity) : viscosity_(viscosity) {}

  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    return {viscosity_, viscosity_ * rate.value, 1.0};
  }
  RHEODUCT_INLINE V remainder(Rate<V>, const CurvePoint<V>&, int power) const {
    return power / (power + 1.0);
  }
  RHEODUCT_INLINE V consistency() const { return viscosity_; }
  RHEODUCT_INLINE V index() const { return 1.0; }

 private:
  V viscosity_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
