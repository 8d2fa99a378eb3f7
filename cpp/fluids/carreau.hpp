// η = η∞ + (η₀ - η∞) (1 + (λγ̇)²)^((n-1)/2) (Carreau).
#pragma once

#include "fluids/thinning.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Carreau : public Thinning<V> {
 public:
  static constexpr const char* name = "carreau";
  static constexpr const char* parameters[] = {"zero_shear_viscosity", "time_constant", "n",
                                               "infinite_shear_viscosity"};

  RHEODUCT_INLINE Carreau(V zero_shear_viscosity, V time_constant, V n, V infinite_shear_viscosity)
      : Thinning<V>(zero_shear_viscosity, n, infinite_shear_viscosity), time_(time_constant) {}

  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    const V squared = square(min(time_ * rate.value, 1e150)), sum = squared + 1.0;
    return this->thinned(rate, bounded_exp(-0.5 * this->power_ * log_normal(sum)), squared / sum);
  }

  static Carreau reduced(V n) { return {1.0, 1.0, n, 0.0}; }
  RHEODUCT_INLINE V ln_time() const { return log(time_); }

 private:
  V time_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
