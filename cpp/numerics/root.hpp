// Newton's method inside a bracket, one root in each lane.
#pragma once

#include "runtime/kernel_info.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
struct Residual {
  V value, slope;
  V trust;  // The longest step that is accurate enough to be the last, with no call to confirm it.
};

template <class V>
struct Root {
  V last, step;  // The root lies `step` beyond the last place tried.
  typename V::Flags found;

  RHEODUCT_INLINE V x() const { return last + step; }
};

// The zero of a rising `residual`, which maps x to a Residual, between `least` and `most`.
//
// Lanes in `skip` stay at `x`, as does a lane once it is done, so that no result depends on its
// neighbours, and a caller can keep what the last call computed. `reach` bounds the first step.
// The variable is a logarithm or the like: tolerances are absolute.
// The first `bold` steps go without a bracket, which spares a nearly straight residual its upkeep.
template <class V, int bold = 0, class Function>
RHEODUCT_INLINE Root<V> rising_root(Function residual, V x, V least, V most,
                                    typename V::Flags skip = {}, V reach = 4.0) {
  constexpr int kMostSteps = 200;
  constexpr double kNarrowestBracket = 1e-12;
  V low = -kInfinity, high = kInfinity, older_step = kInfinity, last_step = kInfinity;
  V final_step = 0.0;
  typename V::Flags done = skip, found = skip;

  for (int steps = 0;; ++steps) {
    const Residual<V> at = residual(x);
    const auto below = at.value < 0.0;
    V step = select(at.slope > 0.0, -at.value / at.slope, select(below, reach, -reach));
    const auto trusted = (abs(step) <= at.trust) & !done;
    final_step = select(trusted, step, final_step);
    found = found | trusted, done = done | trusted;
    if (all(done)) break;
    if (steps < bold) {
      x = select(done, x, clamp(x + clamp(step, -reach, reach), least, most));
      continue;
    }

    low = select(below, x, low);
    high = select(at.value > 0.0, x, high);
    found = found | (((abs(at.value) <= 2e-15) | (high - low <= kNarrowestBracket)) & !done);
    done = done | found | (low >= most) | (high <= least) | !(at.value == at.value);
    if (all(done) || steps == kMostSteps) break;

    const auto bracketed = high - low < kInfinity;
    const auto progressing = (x + step > low) & (x + step < high) & (abs(step) < 0.5 * older_step);
    step = select(bracketed, select(progressing, step, 0.5 * (low + high) - x),
                  clamp(step, -reach, reach));
    reach = select(abs(step) >= reach, 2.0 * reach, reach);
    older_step = last_step;
    last_step = abs(step);
    x = select(done, x, clamp(x + step, least, most));
  }
  return {x, final_step, found};
}

}  // namespace rheoduct::RHEODUCT_ISA
