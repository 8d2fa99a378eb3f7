// Drag reduction by the Deborah number, from a velocity profile.
#pragma once

#include "friction/colebrook.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Seyer and Metzner's law, on the branch where the sublayer is thinner than the pipe's radius:
//
//   √(2/φ) = (1 - ξ)² (A ln R + B) - 3,    R = Re √(φ/8),    ξ = y/R,
//   y = A ln y + B,    A = 2.46,    B = 5.6 + 1.55 De.
//
// We have not read their paper. Its velocity profile is Kim and Ryu's eq. 11.
template <class V>
class SeyerMetzner {
 public:
  static RHEODUCT_INLINE V solve(Notes<V>& notes, V re, V deborah) {
    const V edge = sublayer_edge(fma(deborah, 1.55, 5.6));
    const V kappa = 0.5 * max(re, kLeastRe) / edge;  // V/u* = κ ξ, with ξ = edge / R⁺.
    const V plateau = fma(crude_log(kappa / (edge + 10.0) + 1.0), kA, edge);
    V xi = (plateau - 3.0) / fma(plateau, 1.7, kappa);
    xi = step<Rough>(step<Rough>(xi, edge, kappa), edge, kappa);
    xi = converge(notes, xi, [&](V at) RHEODUCT_INLINE_LAMBDA {
      const V next = step<Exact>(at, edge, kappa);
      return Iterate<V>{next, abs(next - at) <= at * fma(1.0 - at, 3e-8, 5e-16)};
    });
    return 8.0 / square(kappa * xi);
  }

 private:
  static constexpr double kA = 2.46;

  // The larger root of y = A ln y + B, where the linear and the logarithmic profile meet.
  static RHEODUCT_INLINE V sublayer_edge(V intercept) {
    V y = fma(crude_log(intercept + 6.5), kA, intercept);
    y = edge_step<Rough>(edge_step<Rough>(y, intercept), intercept);
    return edge_step<Exact>(edge_step<Exact>(y, intercept), intercept);
  }

  template <class Math>
  static RHEODUCT_INLINE V edge_step(V y, V intercept) {
    return fma(fma(Math::ln(y), kA, intercept - y), y * Math::inverse(y - kA), y);
  }

  // Newton's step on (1 - ξ)² (edge - A ln ξ) - 3 - κ ξ, which is convex and falling in (0, 1).
  template <class Math>
  static RHEODUCT_INLINE V step(V xi, V edge, V kappa) {
    const V core = 1.0 - xi, centre = fma(Math::ln(xi), -kA, edge), mean = kappa * xi;
    const V residual = fma(square(core), centre, -3.0 - mean);
    const V slope = fma(core, fma(2.0 * xi, centre, kA * core), mean);  // times -ξ
    return fma(xi, max(residual * Math::inverse(slope), -0.9), xi);
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
