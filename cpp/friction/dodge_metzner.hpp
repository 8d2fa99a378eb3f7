// Turbulent friction of power-law fluids. Y = 1/√φ, with φ Fanning's factor.
#pragma once

#include "friction/colebrook.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Dodge and Metzner's law, as other programs give it (we have not read their paper), with
// rheoduct's own roughness term:
//
//   Y = -4 log10(ε/3.7 + b^(n^-1.2) / (Re φ^(1 - n/2))^(n^-0.75)),    b = 10^0.1.
//
// That is Y = -4 log10(a + B Y^p). In x = ln Y the residual is convex and rising, so the iteration
// converges from any start.
template <class V>
class DodgeMetzner {
 public:
  RHEODUCT_INLINE DodgeMetzner(V ln_re, V n, V roughness, double ln_constant) {
    const V root = exp_normal(-0.15 * log(n));
    const V fourth = square(square(root));
    const V slope = fourth * root;  // n^-0.75
    power_ = (2.0 - n) * slope;
    ln_b_ = fma(square(fourth), ln_constant, -(slope * ln_re));
    ln_a_ = max(log(roughness * kRoughnessWeight), -kHuge);
  }

  RHEODUCT_INLINE V solve(Notes<V>& notes) const {
    const V guess = -kNewtonianSlope * max(ln_a_, fma(power_, 2.8, ln_b_));
    V x = crude_log(max(guess, 4.0));
    x = x + step<Rough>(x);
    x = x + step<Rough>(x);
    x = converge(notes, x, [&](V at) RHEODUCT_INLINE_LAMBDA {
      const V change = step<Exact>(at);
      return Iterate<V>{at + change, abs(change) * max(power_, 2.0) <= 4e-5};
    });
    return 4.0 * exp(-2.0 * x);
  }

 private:
  // Chebyshev's third-order step, damped to Newton's where the root is far.
  template <class Math>
  RHEODUCT_INLINE V step(V x) const {
    const V y = Math::exponential(max(x, -700.0)) * (1 / kNewtonianSlope);
    const V ln_viscous = fma(power_, x, ln_b_);
    const V ratio = Math::exponential(max(-abs(ln_viscous - ln_a_), -50.0));
    const V larger = Math::inverse(1.0 + ratio), smaller = ratio * larger;
    const V residual = y + max(ln_viscous, ln_a_) + Math::ln(1.0 + ratio);
    const V inverse_slope =
        Math::inverse(fma(power_, select(ln_viscous > ln_a_, larger, smaller), y));
    const V curvature = fma(square(power_), larger * smaller, y);
    const V newton = -residual * inverse_slope;
    const V bend = clamp(0.5 * newton * curvature * inverse_slope, -0.3, 0.3);
    return min(fma(-bend, newton, newton), 2.0);
  }

  V power_, ln_a_, ln_b_;
};

}  // namespace rheoduct::RHEODUCT_ISA
