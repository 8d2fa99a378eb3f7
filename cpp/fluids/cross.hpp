// η = η∞ + (η₀ - η∞) / (1 + (λγ̇)^(1-n)) (Cross).
#pragma once

#include "fluids/thinning.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Cross : public Thinning<V> {
 public:
  static constexpr const char* name = "cross";
  static constexpr const char* parameters[] = {"zero_shear_viscosity", "time_constant", "n",
                                               "infinite_shear_viscosity"};

  RHEODUCT_INLINE Cross(V zero_shear_viscosity, V time_constant, V n, V infinite_shear_viscosity)
      : Thinning<V>(zero_shear_viscosity, n, infinite_shear_viscosity),
        offset_(this->power_ * max(log(time_constant), -1e5)) {}

  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    return this->thinned_logistically(rate, fma(this->power_, rate.ln, offset_));
  }

  static Cross reduced(V n) { return {1.0, 1.0, n, 0.0}; }
  RHEODUCT_INLINE V ln_time() const { return offset_ / this->power_; }

 private:
  V offset_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
