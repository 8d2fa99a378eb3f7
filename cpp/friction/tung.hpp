// The asymptote of shear-thinning polymer solutions, φ = max(16/Re′, 0.332 Re′^-0.55), with the Re′
// of laminar flow. It is credited to Tung, Ng and Hartnett, whose paper we have not read.
#pragma once

#include "friction/virk.hpp"

namespace rheoduct::RHEODUCT_ISA {

constexpr double kTungFactor = 0.332, kTungPower = 0.55;
constexpr double kMostTungRe = 2.5e4;  // The measurements that it was checked against end here.

// As on Virk's asymptote, f is held once the roughness pierces the sublayer (rheoduct's own).
template <class T>
RHEODUCT_INLINE PolymerFriction<T> tung(T re, T roughness) {
  constexpr double ln_root = constant_log(kTungFactor) / 2;
  const T ln_re = log(re), ln_last = (ln_departure(roughness) - ln_root) * (2 / (2 - kTungPower));
  const T turbulent = 4 * kTungFactor * exp_normal(-kTungPower * min(ln_re, ln_last));
  return {max(64.0 / re, turbulent),
          (value_of(re) > kMostTungRe) | (value_of(ln_re) > value_of(ln_last))};
}

}  // namespace rheoduct::RHEODUCT_ISA
