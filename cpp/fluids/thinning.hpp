// η = η∞ + (η₀ - η∞) g, for the models in which a factor g thins a Newtonian plateau.
#pragma once

#include "fluids/model.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class Thinning : public Model<V> {
 public:
  static constexpr bool kAnchored = true;

  RHEODUCT_INLINE V index() const { return 1.0 - power_; }
  // The share of the viscosity that is above η∞.
  RHEODUCT_INLINE V thinning(V viscosity) const { return 1.0 - floor_ / max(viscosity, kTiny); }
  RHEODUCT_INLINE V least_turbulent_index() const {
    return select(floor_ > 0.0, kLeastCheckedIndex - 1.0 + power_, 0.0);
  }

 protected:
  RHEODUCT_INLINE Thinning(V zero_shear_viscosity, V n, V infinite_shear_viscosity)
      : excess_(zero_shear_viscosity - infinite_shear_viscosity),
        floor_(infinite_shear_viscosity),
        power_(1.0 - n) {}

  // `progress` is d ln g / d ln γ̇ over n - 1: from 0 on the plateau to 1 in the power law.
  RHEODUCT_INLINE CurvePoint<V> thinned(Rate<V> rate, V g, V progress) const {
    const V viscosity = fma(excess_, g, floor_);
    return {viscosity, viscosity * rate.value, 1.0 - power_ * progress * thinning(viscosity)};
  }

  // The same for g = 1 / (1 + e^x).
  RHEODUCT_INLINE CurvePoint<V> thinned_logistically(Rate<V> rate, V x) const {
    const V growth = bounded_exp(x), g = reciprocal(1.0 + growth);
    return thinned(rate, g, growth * g);
  }

  V excess_, floor_, power_;  // power_ is 1 - n.
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
