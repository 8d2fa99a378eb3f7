// Solves F = -ln(a + b F), the form shared by the laws of Colebrook, Prandtl and Virk.
#pragma once

#include "numerics/dual.hpp"
#include "runtime/notes.hpp"

namespace rheoduct::RHEODUCT_ISA {

// A `root` that was found for the values of a and b, with its slope if they have theirs.
template <class V, class T>
RHEODUCT_INLINE T log_law_root(V root, T a, T b) {
  const auto equation = [](auto f, auto offset, auto factor)
                            RHEODUCT_INLINE_LAMBDA { return f + log_normal(offset + factor * f); };
  return implicit(root, equation, a, b);
}

// With y = a + b F and t = b δ / y, the correction δ obeys t + w (ln(1 + t) - t) = u, where
// w = b / (y + b) and u = -w (F + ln y). Reverting that series gives a step of fifth order.
// It takes and gives -F, which spares the changes of sign.
template <class V>
RHEODUCT_INLINE V step_log_law(V w, V residual, V minus_f) {
  const V minus_u = w * residual;
  const V third = fma(fma(w, 5.0 / 8, -5.0 / 6), w, 1.0 / 4);
  const V series = fma(fma(third, minus_u, fma(w, -0.5, 1.0 / 3)), minus_u, 0.5);
  return fma(residual - minus_u, fma(-(w * minus_u), series, 1.0), minus_f);
}

template <class V>
RHEODUCT_INLINE V log_law_weight(V y, V b) {
  return reg::kLanes == 8 ? b * reciprocal_of_order<3>(y + b) : b / (y + b);
}

template <class V>
RHEODUCT_INLINE V refine_log_law(V a, V b, V minus_f) {
  const V y = fma(-b, minus_f, a);
  return step_log_law(log_law_weight(y, b), log_normal(y) - minus_f, minus_f);
}

// One accurate logarithm suffices up to this b (Re ≥ 3600 in Colebrook's law), and two up to the
// next.
constexpr double kOneStepLimit = 6e-4;
constexpr double kTwoStepLimit = 0.25;

// -F, near enough for one step, for 1e-307 < b ≤ kOneStepLimit and 0 ≤ a < 0.14.
template <class V>
RHEODUCT_INLINE V start_log_law(V a, V b) {
  const V guess = crude_log(fma(b, 4.37, a), -0.95);  // Within 6 % of the root.
  return coarse_log(fma(b, guess, a));
}

// For the same a and b.
template <class V>
RHEODUCT_INLINE V solve_log_law_in_one_step(V a, V b) {
  return -refine_log_law(a, b, start_log_law(a, b));
}

// For 1e-307 < b ≤ kTwoStepLimit and a = 0: a rough step of third order, then an accurate one.
template <class V>
RHEODUCT_INLINE V solve_smooth_log_law(V b) {
  const V ln_b = crude_log(b);
  const V f = max(fma(ln_b, -0.95, -1.4), ln_b * -0.75), residual = rough_log(b * f) + f;
  const V per_slope = Rough::inverse(f + 1.0), newton = residual * per_slope;
  const V minus_f = fma(f * newton, fma(newton * per_slope, -0.5, 1.0), -f);
  return -refine_log_law<V>(0.0, b, minus_f);
}

// For any b above the limits. a + b F - exp(-F) is concave, so Newton's method climbs to its root.
template <class V>
RHEODUCT_NOINLINE V solve_log_law_slowly(Notes<V>& notes, V a, V b) {
  return converge(notes, V(0.0), [&](V f) {
    const V y = exp(-f);
    const V step = (y - fma(b, f, a)) / (y + b);
    return Iterate<V>{f + step, abs(step) <= 1e-9 * f};
  });
}

}  // namespace rheoduct::RHEODUCT_ISA
