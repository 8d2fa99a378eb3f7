// τ = K γ̇ⁿ (Yoo and Kim 1979, eq. 6).
#pragma once

#include "fluids/model.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
class PowerLaw : public Model<V> {
 public:
  static constexpr const char* name = "power-law";
  static constexpr const char* parameters[] = {"consistency", "n"};
  static constexpr bool kPowerLaw = true, kClosedForm = true;

  RHEODUCT_INLINE PowerLaw(V consistency, V n) : consistency_(consistency), n_(n) {}

  RHEODUCT_INLINE CurvePoint<V> at(Rate<V> rate) const {
    return {consistency_ * exp((n_ - 1.0) * rate.ln),
            consistency_ * select(n_ == 1.0, rate.value, exp(n_ * rate.ln)), n_};
  }
  RHEODUCT_INLINE V remainder(Rate<V>, const CurvePoint<V>&, int power) const {
    return n_ / (n_ + 1.0 / power);
  }
  RHEODUCT_INLINE V consistency() const { return consistency_; }
  RHEODUCT_INLINE V index() const { return n_; }

 private:
  V consistency_, n_;
};

}  // namespace rheoduct::RHEODUCT_ISA::fluids
