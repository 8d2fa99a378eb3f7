// A dose of drag reducer that decays along the line (the decay is rheoduct's own choice):
//
//   DR = DR_max c / (c + c_half),    c = c₀ exp(-x / decay length).
//
// The friction lies the share w = min(1, DR / M) of the way from the base fluid's to that of the
// saturated solution, M being the most that turbulent flow can gain. In turbulent flow that is
// max(f_virk, (1 - DR) f_base); in transition it keeps the loss rising with the flow.
#pragma once

#include "fluids/mooney.hpp"

namespace rheoduct::RHEODUCT_ISA {

// What becomes of a dose over some decay lengths.
struct Decay {
  Cases lengths, left, lost;  // The last two are shares of the dose.

  explicit Decay(const Cases& decay_lengths)
      : lengths(min(decay_lengths, 1e100)), left(expo(-lengths)) {
    constexpr double series[] = {1, -1.0 / 2, 1.0 / 6, -1.0 / 24, 1.0 / 120};
    lost = select(lengths < 2e-3, lengths * polynomial(lengths, series), 1.0 - left);
  }
};

struct Dosing {
  Parameter<Cases> dose, most, half_dose, decay_length;
  bool is_consumed;    // By pumps. A plain drag reduction is not.
  bool fades = false;  // Whether it decays in any of the cases at hand.

  explicit Dosing(const Record& from)
      : dose(from, "dose_wppm"),
        most(from, "max_drag_reduction", 0.5),
        half_dose(from, "half_dose_wppm"),
        decay_length(from, "decay_length"),
        is_consumed(from.integer("is_consumed")) {}

  bool update(CaseReader<Cases>& reader) {
    RHEODUCT_ISA::update(reader, dose, most, half_dose);
    if (!RHEODUCT_ISA::update(reader, decay_length)) return false;
    fades = any(decay_length < kInfinity);
    return true;
  }

  template <class T>
  RHEODUCT_INLINE T weight(const T& local_dose, const T& most_gain) const {
    return min(most * local_dose / max(most_gain * (local_dose + half_dose), T(1e-300)), T(1.0));
  }

  // Along a pipe. The flow stays on the asymptote until the dose has fallen to `enough`.
  template <class T>
  T mean_weight(const T& inlet, const T& most_gain, const Decay& decay) const {
    const Flags steady = decay.lengths < 1e-9;
    if (all(steady)) return weight(inlet, most_gain);
    const T enough = half_dose * most_gain / max(most - most_gain, T(1e-100));
    const T drop = inlet * decay.lost, outlet = inlet * decay.left;
    const T above = clamp(inlet - enough, T(0.0), drop);
    T sum = most / most_gain * log1p((drop - above) / max(outlet + half_dose, T(1e-300)));
    if (any(value_of(above) > 0.0)) {
      sum = sum + log1p(min(above / max(max(enough, outlet), T(1e-300)), T(1e300)));
    }
    const T mean = min(sum * (1.0 / decay.lengths), T(1.0));
    return any(steady) ? select(steady, weight(inlet, most_gain), mean) : mean;
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
