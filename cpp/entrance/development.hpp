// Kim and Ryu's boundary layer at a given distance from the inlet.
#pragma once

#include "entrance/length.hpp"
#include "numerics/gauss.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Gauss-Legendre's rule for ∫₀¹ h(t) t^β dt after the change t = s⁴, which smooths t^β.
struct LayerRule {
  static constexpr int kNodes = 24;
  double node[kNodes], ln_node[kNodes], weight[kNodes];

  static const LayerRule& get() {
    static const LayerRule rule;
    return rule;
  }

 private:
  LayerRule() {
    for (int j = 0; j < kNodes; ++j) {
      const auto [s, gauss_weight] = gauss_point(kNodes, kNodes - 1 - j);
      node[j] = square(square(s));
      ln_node[j] = scalar::log(node[j]);
      weight[j] = 4 * s * s * s * gauss_weight;
    }
  }
};

// The thickness δ = 1 - core at which the shape integral has reached `share` of its whole, for a
// share in (0, 1]. The part so far is δ^(1+β) times a slowly varying mean, so Newton works in ln δ.
template <class V>
V layer_thickness(Notes<V>& notes, V beta, V share) {
  const LayerRule& rule = LayerRule::get();
  const BoundaryLayer<V> layer(beta);
  V weight[LayerRule::kNodes];
  for (int j = 0; j < LayerRule::kNodes; ++j)
    weight[j] = rule.weight[j] * exp(beta * rule.ln_node[j]);
  const V ln_share = log(share), target = ln_share + log_normal(ShapeIntegralFit::get()(beta));
  return exp(converge(notes, ln_share / (1.0 + beta), [&](V ln_thickness) {
    const V thickness = exp(ln_thickness);
    V mean = 0.0;
    for (int j = 0; j < LayerRule::kNodes; ++j) {
      mean = fma(weight[j], layer.momentum_change(fma(thickness, -rule.node[j], 1.0)), mean);
    }
    const V excess = fma(1.0 + beta, ln_thickness, log_normal(mean)) - target;
    const V step = excess * mean / layer.momentum_change(1.0 - thickness);
    return Iterate<V>{min(ln_thickness - step, V(0.0)), abs(step) < 1e-7};
  }));
}

// The core's radius and velocity, and the fall in pressure over ρV²/2: Bernoulli's law on the core
// (their eq. 8) while there is one, and the developed friction of their eq. 13 from there on.
template <class V>
Results<V, 3> development(Notes<V>& notes, V x_over_d, V re, V deborah) {
  const DeborahLaw<V> law(deborah);
  const V length = turbulent_length(re, deborah), share = x_over_d / length;
  const auto developing = (share > 0.0) & (share < 1.0);
  V thickness = select(share > 0.0, V(1.0), 0.0);
  if (any(developing)) {
    thickness = select(developing, layer_thickness(notes, law.beta, select(developing, share, 1.0)),
                       thickness);
  }
  const BoundaryLayer<V> layer(law.beta);
  // u_c - 1, in a form that keeps its digits next to the inlet.
  const V gain = layer.q * thickness * fma(2.0 - thickness, layer.q + 1.0, 2.0) /
                 layer.denominator(1.0 - thickness);
  const V developed = 4.0 * exp(law.ln_fanning(log(re))) * max(x_over_d - length, V(0.0));
  return {{1.0 - thickness, 1.0 + gain, fma(gain, gain + 2.0, developed)}};
}

}  // namespace rheoduct::RHEODUCT_ISA
