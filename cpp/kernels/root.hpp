// A safeguarded secant method, one root in each lane.
#pragma once

#include "runtime/notes.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
struct LineRoot {
  V x;
  typename V::Flags found;
};

// The zero of a rising `residual` between `least` and `most`. `slope` is a first estimate of its
// derivative, and `reach` bounds the first step. Lanes in `skip` stay at `x`. The last call of
// `residual` is at the result, so that a caller can keep what it computed there. The variables are
// logarithms: tolerances are absolute.
template <class V, class Residual>
LineRoot<V> secant_root(Residual residual, V x, V slope, V least, V most, double tolerance,
                        typename V::Flags skip = {}, V reach = 4.0) {
  constexpr int kMostSteps = 200;
  V low = -kInfinity, high = kInfinity;
  V previous_x = x, previous_value = 0.0, older_step = kInfinity, last_step = kInfinity;
  typename V::Flags done = skip, found = skip;

  for (int steps = 0;; ++steps) {
    const V value = residual(x);
    low = select(value < 0.0, x, low);
    high = select(value > 0.0, x, high);
    if (steps > 0) slope = (value - previous_value) / (x - previous_x);

    V step = select(slope > 0.0, -value / slope, select(value < 0.0, reach, -reach));
    const auto close = (abs(value) <= 2e-15) | (abs(step) <= tolerance) | (high - low <= tolerance);
    found = found | (close & !done);
    done = done | found | (low >= most) | (high <= least) | !(value == value);
    if (all(done) || steps == kMostSteps) return {x, found};

    const auto bracketed = high - low < kInfinity;
    const auto progressing = (x + step > low) & (x + step < high) & (abs(step) < 0.5 * older_step);
    step = select(bracketed, select(progressing, step, 0.5 * (low + high) - x),
                  clamp(step, -reach, reach));
    reach = select(abs(step) >= reach, 2.0 * reach, reach);
    older_step = last_step;
    last_step = abs(step);
    previous_x = x;
    previous_value = value;
    x = select(done, x, clamp(x + step, least, most));
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
