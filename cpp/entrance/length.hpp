// The entrance region of a round pipe.
#pragma once

#include "friction/deborah.hpp"
#include "numerics/romberg.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Kim and Ryu's boundary layer u/u_c = (y/δ)^q around a core whose radius is `core` times the
// pipe's. With R that ratio, and β the exponent of the friction law:
//
//   q = β/(2 - β),    d = q R (R (q + 1) + 2) + 2,    u_c = (q + 1)(q + 2) / d,
//   F₁ = (R q (2q + 1) + q) / ((q + 1)(2q + 1)),
//   F₂ = (R² q (2q + 1) + 2qR + 1) / ((q + 1)(2q + 1)),
//   I(β) = ∫ u_c² (F₁ - (F₂ - 1/2) 2q (qR + R + 1) / d) (1 - R)^β dR, from 0 to 1.
template <class V>
struct BoundaryLayer {
  V q;

  RHEODUCT_INLINE explicit BoundaryLayer(V beta) : q(beta / (2.0 - beta)) {}

  // d: their eq. 24, with its missing q.
  RHEODUCT_INLINE V denominator(V core) const {
    return fma(q * core, fma(core, q + 1.0, 2.0), 2.0);
  }

  // The integrand of I without its factor (1 - R)^β, from their momentum balance, eq. 9.
  RHEODUCT_INLINE V momentum_change(V core) const {
    const V odd = fma(q, 2.0, 1.0), scale = 1.0 / ((q + 1.0) * odd),
            per_d = 1.0 / denominator(core);
    const V first = fma(core, odd, 1.0) * scale;  // F₁ / q
    const V second = fma(q * core, fma(core, odd, 2.0), 1.0) * scale;
    const V bracket = first - fma(second, 2.0, -1.0) * fma(core, q + 1.0, 1.0) * per_d;
    return square((q + 1.0) * (q + 2.0) * per_d) * q * bracket;
  }
};

// I(β). The layer's thickness δ = 1 - core enters as δ^β, whose derivative is singular at the
// inlet. With δ = t⁸ the first seven derivatives vanish there, and Romberg's extrapolation works
// again.
template <class V>
Quadrature<V> shape_integral(V beta, V rtol) {
  const BoundaryLayer<V> layer(beta);
  return romberg(
      [&](double t) {
        const double thickness = square(square(square(t)));
        if (thickness == 0) return V(0.0);
        return layer.momentum_change(1 - thickness) * exp(beta * scalar::log(thickness)) *
               (8 * thickness / t);
      },
      rtol);
}

// I(β) over the range of Kim and Ryu's table, as a polynomial through Romberg's values at Chebyshev
// nodes: an array of Deborah numbers then costs no integral.
class ShapeIntegralFit {
 public:
  static const ShapeIntegralFit& get() {
    static const ShapeIntegralFit fit;
    return fit;
  }

  template <class V>
  RHEODUCT_INLINE V operator()(V beta) const {
    return polynomial(beta - kCentre, power_series_);
  }

 private:
  static constexpr int kNodes = 12;
  static constexpr double kCentre = 0.4, kHalfWidth = 0.15;

  ShapeIntegralFit() {
    double node[kNodes];
    double* c = power_series_;
    for (int k = 0; k < kNodes; ++k) {
      node[k] = kHalfWidth * scalar::cos(kPi * (k + 0.5) / kNodes);
      c[k] = shape_integral<Vec<1>>(kCentre + node[k], 1e-13).value.lane(0);
    }
    // Björck and Pereyra's algorithm: divided differences, then powers.
    for (int order = 1; order < kNodes; ++order) {
      for (int k = kNodes - 1; k >= order; --k)
        c[k] = (c[k] - c[k - 1]) / (node[k] - node[k - order]);
    }
    for (int order = kNodes - 2; order >= 0; --order) {
      for (int k = order; k < kNodes - 1; ++k) c[k] -= node[order] * c[k + 1];
    }
  }

  double power_series_[kNodes];
};

// L/D = I(β) Re^β / α.
template <class V>
RHEODUCT_INLINE V turbulent_length(V re, V deborah) {
  const DeborahLaw<V> law(deborah);
  return ShapeIntegralFit::get()(law.beta) * exp(-law.ln_fanning(log(re)));
}

// L/D = (a^1.6 + (0.0567 Re)^1.6)^(1/1.6). At n = 1, a = 0.619 (Durst et al. 2005); otherwise
// a = 0.246 n² - 0.675 n + 1.03 (Poole and Ridley 2007). We have read neither paper.
template <class V>
RHEODUCT_INLINE V laminar_length(V re, V n) {
  const V creeping = select(n == 1.0, 0.619, fma(fma(n, 0.246, -0.675), n, 1.03));
  const V convective = 0.0567 * re, larger = max(creeping, convective);
  const V ratio = exp(1.6 * log(min(creeping, convective) / larger));
  return larger * exp(log_normal(1.0 + ratio) * (1 / 1.6));
}

}  // namespace rheoduct::RHEODUCT_ISA
