// The greatest of several roots, for a function that does not rise throughout.
#pragma once

#include "numerics/root.hpp"
#include "runtime/elementary.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Looks in the lanes `wanted` for a root of `residual` above that `known`, and otherwise keeps it.
//
// The variable is a logarithm, and the residual rises from `top` up to `most`. The walk goes down
// from `top` in even steps of e^x. It takes Newton's where they are shorter, and so does not pass a
// pair of roots that lie close together. The last call of `residual` is at the result's `last`.
template <class V, class Function>
Root<V> greatest_root(Function residual, const Root<V>& known, V top, V most,
                      typename V::Flags wanted) {
  constexpr int kStrides = 48, kMostSteps = 4 * kStrides;
  const V floor = select(known.found, known.x(), -kInfinity);
  V x = select(wanted, top, known.last), above = most;
  typename V::Flags open = wanted, crossed{};
  for (int steps = 0; steps < kMostSteps && any(open); ++steps) {
    const Residual<V> at = residual(x);
    crossed = crossed | (open & (at.value <= 0.0));
    // Past the root by a little, as Newton's steps alone might never get there.
    const V newton = select(at.slope > 0.0, at.value / at.slope + 1e-4, kInfinity);
    const V left = 1.0 - exp(top - x) * (1.0 / kStrides);
    const V next = x - min(newton, -log(max(left, 0.5)));
    open = open & !crossed & (left > 0.01) & (next > floor);
    above = select(open, x, above), x = select(open, next, x);
  }
  const Root<V> found =
      rising_root<V>(residual, select(crossed, x, known.last), x, above, !crossed);
  return {select(crossed, found.last, known.last), select(crossed, found.step, known.step),
          (crossed & found.found) | (known.found & !crossed)};
}

}  // namespace rheoduct::RHEODUCT_ISA
