// η = η₀ (asinh(λγ̇) / (λγ̇))^(1-n) (Sutterby).
#pragma once

#include "fluids/thinning.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Sutterby : public Thinning<V> {
 public:
  static constexpr const char* name = "sutterby";
  static constexpr const char* parameters[] = {"zero_shear_viscosity", "time_constant", "n"};

  RHEODUCT_INLINE Sutterby(V zero_shear_viscosity, V time_constant, V n)
      : Thinning<V>(zero_shear_viscosity, n, 0.0), time_(time_constant) {}

  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    constexpr double series[] = {1, -1.0 / 6, 3.0 / 40, -5.0 / 112, 35.0 / 1152};
    const V x = min(time_ * rate.value, 1e150), squared = x * x, root = sqrt(squared + 1.0);
    const V ratio = select(x < 0.04, polynomial(squared, series), log_normal(x + root) / x);
    return this->thinned(rate, bounded_exp(this->power_ * log_normal(ratio)),
                         1.0 - 1.0 / (ratio * root));
  }

  static Sutterby reduced(V n) { return {1.0, 1.0, n}; }
  RHEODUCT_INLINE V ln_time() const { return log(time_); }

 private:
  V time_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
