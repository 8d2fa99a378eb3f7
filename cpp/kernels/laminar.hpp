// Laminar flow in a round pipe and between plates, by the Rabinowitsch-Mooney integral (Yoo and Kim
// 1979, eq. 5). Integrated by parts it needs no inverse of the flow curve:
//
//   Γ = γ̇w (1 - J) (p + 1) / p,    J = ∫₀¹ (τ(t γ̇w) / τw)^p dt,
//
// where p = 3 and Γ = 8V/D in a pipe, and p = 2 and Γ = 12V/Dₕ between plates.
#pragma once

#include "kernels/rheology.hpp"
#include "runtime/notes.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Twelve-point Gauss rules on panels in ln t. A flow curve bends over a unit or so of ln γ̇, at any
// place; the panels widen as the integrand fades.
struct MooneyRule {
  static constexpr int kSize = 60;
  double t[kSize] = {}, ln_t[kSize] = {}, weight[kSize] = {};

  constexpr MooneyRule() {
    constexpr double node[] = {0.1252334085114689, 0.3678314989981802, 0.5873179542866175,
                               0.7699026741943047, 0.9041172563704748, 0.9815606342467192};
    constexpr double gauss_weight[] = {0.2491470458134027,  0.2334925365383546,
                                       0.20316742672306573, 0.16007832854334642,
                                       0.10693932599531907, 0.04717533638651141};
    constexpr double edge[] = {0, -2, -4.5, -8, -14, -32};
    for (int k = 0; k < kSize; ++k) {
      const int panel = k / 12, j = k % 6;
      const double half = (edge[panel] - edge[panel + 1]) / 2;
      ln_t[k] = edge[panel] - half * (1 + (k % 12 < 6 ? node[j] : -node[j]));
      t[k] = constant_exp(ln_t[k]);
      weight[k] = half * gauss_weight[j] * t[k];
    }
  }
};
constexpr MooneyRule kMooneyRule;

// A point of the laminar curve of wall stress against Γ.
template <class V>
struct LineLaminarPoint {
  V ln_wall_rate, ln_stress, ln_nominal_rate;
  V index;         // n′ = d ln τw / d ln Γ
  V slope;         // d ln τw / d ln γ̇w
  V ln_mean_rate;  // The shear rate at that stress: γ̇w, unless the stress varies round the wall.
};

template <class V>
class LaminarCurve {
 public:
  using Flags = typename V::Flags;

  LaminarCurve(FluidModel model, const FluidParameters<V>& fluid, Flags plates)
      : model_(model), fluid_(fluid), thinning_(model, fluid), plates_(plates) {}

  __attribute__((noinline)) LineLaminarPoint<V> at_wall_rate(V ln_rate) const {
    V ln_stress, slope, remainder;  // remainder is 1 - J
    if (model_ == FluidModel::kHerschelBulkley) {
      const V n = fluid_.n, ln_viscous = fma(n, ln_rate, log(fluid_.scale));
      const V ln_yield = log(fluid_.shape), lesser = exp(max(-abs(ln_yield - ln_viscous), -600.0));
      ln_stress = max(ln_yield, ln_viscous) + log_normal(1.0 + lesser);
      const V greater = 1.0 / (1.0 + lesser);  // x and y are the two stresses' shares.
      const V x = select(ln_yield > ln_viscous, 1.0, lesser) * greater;
      const V y = select(ln_yield > ln_viscous, lesser, 1.0) * greater;
      const V first = n / (n + 1.0), second = n / (n + 0.5), third = n / (n + 1.0 / 3);
      remainder = y * select(plates_, 2.0 * x * first + y * second,
                             3.0 * x * (x * first + y * second) + y * y * third);
      slope = n * y;
    } else {
      const V reduced = thinning_.reduce(ln_rate), viscosity = thinning_.viscosity(reduced);
      const V fluidity = 1.0 / viscosity;
      remainder = 1.0;
      for (int k = 0; k < MooneyRule::kSize; ++k) {
        const double t = kMooneyRule.t[k];
        const V inside =
            thinning_.viscosity(thinning_.reduce_further(reduced, t, kMooneyRule.ln_t[k]));
        const V ratio = inside * (fluidity * t);
        remainder =
            fma(square(ratio), select(plates_, 1.0, ratio) * -kMooneyRule.weight[k], remainder);
      }
      ln_stress = log(viscosity) + ln_rate;
      slope = thinning_.slope(reduced, viscosity);
    }
    const V p = select(plates_, V(2.0), 3.0);
    return {ln_rate,
            ln_stress,
            ln_rate + log(remainder * (p + 1.0) / p),
            remainder / (p * (1.0 - remainder)),
            slope,
            ln_rate};
  }

 private:
  FluidModel model_;
  FluidParameters<V> fluid_;
  Thinning<V> thinning_;
  Flags plates_;
};

// The point of `curve` at which ln Γ is `target`. ln Γ is nearly ln γ̇w, so Newton's method needs no
// safeguard. The stress is exact to the square of `tolerance`, and n′ to `tolerance`.
template <class V, class Curve>
LineLaminarPoint<V> at_nominal_rate(Notes<V>& notes, const Curve& curve, V target,
                                    double tolerance) {
  LineLaminarPoint<V> point;
  converge(notes, target + 0.15, [&](V ln_rate) {
    point = curve.at_wall_rate(ln_rate);
    const V shortfall = target - point.ln_nominal_rate;
    const auto met = abs(shortfall) <= tolerance;
    // A lane that has met the tolerance stays, so that `point` is the same in later rounds.
    return Iterate<V>{select(met, ln_rate, fma(shortfall, point.index / point.slope, ln_rate)),
                      met};
  });
  point.ln_stress = fma(target - point.ln_nominal_rate, point.index, point.ln_stress);
  point.ln_nominal_rate = target;
  return point;
}

}  // namespace rheoduct::RHEODUCT_ISA
