// Turbulent friction of power-law fluids. Y = 1/√φ, with φ Fanning's factor.
#pragma once

#include "friction/colebrook.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Dodge and Metzner's law, as other programs give it (we have not read their paper), with
// rheoduct's own roughness term:
//
//   Y = -4 log10(ε/3.7 + b^(n^-1.2) / (Re φ^(1 - n/2))^(n^-0.75)),    b = 10^0.1.
//
// That is Y = -4 log10(a + v), with ln v = ln_scale - weight ln Re + power ln Y.
template <class Index>
struct DodgeMetznerEquation {
  Index weight, power, ln_scale;

  template <class Math = Exact>
  RHEODUCT_INLINE DodgeMetznerEquation(const Index& n, double ln_b, Math = {}) {
    const Index root = Math::exponential(-0.15 * Math::ln(n)), fourth = square(square(root));
    weight = fourth * root, power = (2.0 - n) * weight, ln_scale = ln_b * square(fourth);
  }

  template <class T>
  RHEODUCT_INLINE T ln_viscous(const T& ln_re, const T& ln_y) const {
    return ln_scale - weight * ln_re + power * ln_y;
  }

  template <class T>
  RHEODUCT_INLINE T right_side(const T& ln_re, const T& ln_y, const T& roughness) const {
    const T ln_v = ln_viscous(ln_re, ln_y), a = roughness * kRoughnessWeight;
    // A smooth pipe's term may be too small for a double.
    const T ln_sum = log_normal(a + bounded_exp(ln_v));
    return -kNewtonianSlope * select(value_of(a) > 0.0, ln_sum, ln_v);
  }
};

// In x = ln Y the residual is convex and rising, so the iteration converges from any start.
template <class V>
class DodgeMetznerSolver {
 public:
  RHEODUCT_INLINE DodgeMetznerSolver(V ln_re, V n, V roughness, double ln_constant) {
    const DodgeMetznerEquation<V> law(n, ln_constant);
    power_ = law.power;
    ln_b_ = fma(-law.weight, ln_re, law.ln_scale);
    ln_a_ = max(log(roughness * kRoughnessWeight), -kHuge);
  }

  RHEODUCT_INLINE V ln_y(Notes<V>& notes) const {
    const V guess = -kNewtonianSlope * max(ln_a_, fma(power_, 2.8, ln_b_));
    V x = crude_step(max(guess, 4.0));
    x = x + step<Rough>(x);
    return converge(notes, x, [&](V at) RHEODUCT_INLINE_LAMBDA {
      const V change = step<Exact>(at);
      return Iterate<V>{at + change, abs(change) * max(power_, 2.0) <= 4e-5};
    });
  }

 private:
  // ln Y after Newton's step from Y = `guess`, with ln(1 + e^-d) taken as a parabola in d.
  RHEODUCT_INLINE V crude_step(V guess) const {
    const V x = coarse_log(guess), y = guess * (1 / kNewtonianSlope);
    const V ln_viscous = fma(power_, x, ln_b_), lead = ln_viscous - ln_a_;
    const V overlap = max(fma(abs(lead), -0.3, 1.0), 0.0);
    const V residual = fma(overlap * kLn2, overlap, y + max(ln_viscous, ln_a_));
    const V slope = fma(power_, clamp(fma(lead, 0.2, 0.5), 0.0, 1.0), y);
    return x - max(residual * Rough::inverse(slope), -2.0);
  }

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

template <class V, class T, class Index>
RHEODUCT_INLINE T dodge_metzner(Notes<V>& notes, T ln_re, Index n, T roughness, double ln_b) {
  n = max(n, Index(kTiny));
  const DodgeMetznerSolver<V> solver(value_of(ln_re), value_of(n), value_of(roughness), ln_b);
  const auto equation = [=](auto x, auto at, Index index, auto rough) RHEODUCT_INLINE_LAMBDA {
    return exp_normal(x) - DodgeMetznerEquation<Index>(index, ln_b).right_side(at, x, rough);
  };
  return 4.0 * exp(-2.0 * implicit(solver.ln_y(notes), equation, ln_re, n, roughness));
}

}  // namespace rheoduct::RHEODUCT_ISA
