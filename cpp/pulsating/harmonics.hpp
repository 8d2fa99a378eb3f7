// Fourier coefficients a_k = (1/π) ∫₀^π g cos kθ dθ of g = sign(u) |u|^m, u = 1 + A cos θ: the
// quasi-steady wall stress of Park et al. (their eq. 20).
#pragma once

#include "runtime/elementary.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {

// With u = s |1 + r e^(iθ)|², a_k = s^m r^k Σ_j C(m, j) C(m, j + k) r^(2j). The sum converges as
// r^(2j), and keeps its relative accuracy at the smallest amplitudes.
template <class V>
Results<V, 3> harmonics_by_series(V amplitude, V m, V first) {
  const V s = fma(sqrt((1.0 - amplitude) * (1.0 + amplitude)), 0.5, 0.5);
  const V r = 0.5 * amplitude / s;
  V lower = exp(m * log_normal(s));  // s^m C(m, j) r^j
  V upper = 1.0;                     // C(m, j + k) r^(j + k), for k = first
  for (double k = 0; any(first > k); ++k) {
    upper = select(first > k, upper * r * (m - k) * (1 / (k + 1)), upper);
  }
  V order = first + 1.0;
  const auto raise = [&](V term) {
    const V raised = term * r * (m + 1.0 - order) * reciprocal(order);
    order = order + 1.0;
    return raised;
  };
  V next = raise(upper);
  Results<V, 3> sum{{0.0, 0.0, 0.0}};
  typename V::Flags done{};
  for (double j = 0; !all(done); ++j) {
    const V last = raise(next);
    sum.value[0] = fma(lower, upper, sum.value[0]);
    sum.value[1] = fma(lower, next, sum.value[1]);
    sum.value[2] = fma(lower, last, sum.value[2]);
    // Once j passes m the terms only fall, and the last sum's fall the most slowly.
    done = (m <= j) & (abs(lower * last) <= 1e-17 * abs(sum.value[2])) &
           (abs(lower * upper) <= 1e-17 * abs(sum.value[0]));
    lower = select(done, 0.0, lower * r * (m - j) * (1 / (j + 1)));
    upper = next;
    next = last;
  }
  return sum;
}

// The tanh-sinh rule for (1/π) ∫₀¹ h(t) dt / √(1 - t), where h may be singular at 0.
struct TanhSinhRule {
  static constexpr int kHalf = 62, kNodes = 2 * kHalf + 1;
  double node[kNodes], ln_node[kNodes], weight[kNodes];

  static const TanhSinhRule& get() {
    static const TanhSinhRule rule;
    return rule;
  }

 private:
  TanhSinhRule() {
    constexpr double step = 1.0 / 16;
    for (int j = 0; j < kNodes; ++j) {
      const double x = (j - kHalf) * step, odds = scalar::exp(kPi * scalar::sinh(x));
      node[j] = odds / (1 + odds);
      ln_node[j] = scalar::log(node[j]);
      weight[j] = step * scalar::cosh(x) * node[j] / scalar::sqrt(1 + odds);
    }
  }
};

// a₀ and a₁ over the part of the cycle in which |u| rises from `least` to its peak at |cos θ| = 1.
// In x = ±cos θ that part has the length `span`, and `rest` = 2 - span.
template <class V>
Results<V, 2> stroke_integrals(V amplitude, V m, V least, V span, V rest) {
  const TanhSinhRule& rule = TanhSinhRule::get();
  // From a standstill |u| is in proportion to the node, whose logarithm is known.
  const auto from_rest = least == 0.0;
  const V ln_peak = log_normal(amplitude * span);
  V zeroth = 0.0, first = 0.0;
  for (int j = 0; j < TanhSinhRule::kNodes; ++j) {
    const V along = span * rule.node[j], one_plus_x = rest + along;
    V ln_speed = ln_peak + rule.ln_node[j];
    if (!all(from_rest))
      ln_speed = select(from_rest, ln_speed, log_normal(fma(amplitude, along, least)));
    const V term = exp(m * ln_speed) * rule.weight[j] / sqrt(one_plus_x);
    zeroth = zeroth + term;
    first = fma(term, one_plus_x - 1.0, first);
  }
  return {{zeroth * sqrt(span), first * sqrt(span)}};
}

// Near and past reversal: a₀ and a₁ by quadrature, then the recurrence that follows from u g' = m
// u' g, A (k + 1 + m) a_(k+1) = -2k a_k - A (k - 1 - m) a_(k-1), which is stable where r is near 1.
template <class V>
Results<V, 3> harmonics_by_quadrature(V amplitude, V m, V first) {
  const auto reverses = amplitude > 1.0;
  const V backward_span = select(reverses, (amplitude - 1.0) / amplitude, 0.0);
  const auto forward = stroke_integrals(amplitude, m, max(1.0 - amplitude, V(0.0)),
                                        2.0 - backward_span, backward_span);
  V low = forward.value[0], middle = forward.value[1];
  if (any(reverses)) {
    const V span = select(reverses, backward_span, 1.0);
    const auto backward = stroke_integrals(amplitude, m, V(0.0), span, 2.0 - span);
    low = low - select(reverses, backward.value[0], 0.0);
    middle = middle + select(reverses, backward.value[1], 0.0);
  }
  const auto following = [&](V k) {
    return (-2.0 * k * middle / amplitude - (k - 1.0 - m) * low) / (k + 1.0 + m);
  };
  for (double k = 0; any(first > k); ++k) {
    const V high = following(k + 1);
    low = select(first > k, middle, low);
    middle = select(first > k, high, middle);
  }
  return {{low, middle, following(first + 1.0)}};
}

// The cosine series' terms of order `first` and the two after it: a₀ for the mean, otherwise 2 a_k.
template <class V>
Results<V, 3> stress_harmonics(V amplitude, V m, V first) {
  constexpr double kSeriesLimit = 0.98;
  const auto gentle = amplitude <= kSeriesLimit;
  Results<V, 3> a = harmonics_by_series(select(gentle, amplitude, 0.0), m, first);
  if (!all(gentle)) {
    const Results<V, 3> strong = harmonics_by_quadrature(select(gentle, 1.0, amplitude), m, first);
    for (int k = 0; k < 3; ++k) a.value[k] = select(gentle, a.value[k], strong.value[k]);
  }
  return {{select(first == 0.0, a.value[0], 2.0 * a.value[0]), 2.0 * a.value[1], 2.0 * a.value[2]}};
}

}  // namespace rheoduct::RHEODUCT_ISA
