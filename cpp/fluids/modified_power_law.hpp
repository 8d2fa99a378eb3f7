// η = η₀ / (1 + (η₀/K) γ̇^(1-n)) (Lee 2009, eq. 1).
#pragma once

#include "fluids/thinning.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class ModifiedPowerLaw : public Thinning<V> {
 public:
  static constexpr const char* name = "modified-power-law";
  static constexpr const char* parameters[] = {"zero_shear_viscosity", "consistency", "n"};

  RHEODUCT_INLINE ModifiedPowerLaw(V zero_shear_viscosity, V consistency, V n)
      : Thinning<V>(zero_shear_viscosity, n, 0.0),
        offset_(log(zero_shear_viscosity) - log(consistency)) {}

  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    return this->thinned_logistically(rate, fma(this->power_, rate.ln, offset_));
  }

  static ModifiedPowerLaw reduced(V n) { return {1.0, 1.0, n}; }
  RHEODUCT_INLINE V ln_time() const { return offset_ / this->power_; }

 private:
  V offset_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
