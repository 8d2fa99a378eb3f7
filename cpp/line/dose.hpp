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

// The dose at a place: `own` times the fluid's, and what injections have added.
struct Dose {
  Cases own = 1.0, added = 0.0;
};

struct Dosing {
  Parameter<Cases> dose, most, half_dose, decay_length;
  bool is_consumed;  // By pumps. A plain drag reduction is not.

  explicit Dosing(const Record& from)
      : dose(from, "dose_wppm"),
        most(from, "max_drag_reduction", 0.5),
        half_dose(from, "half_dose_wppm"),
        decay_length(from, "decay_length"),
        is_consumed(from.integer("is_consumed")) {}

  bool update(CaseReader<Cases>& reader) {
    RHEODUCT_ISA::update(reader, dose, most, half_dose);
    return RHEODUCT_ISA::update(reader, decay_length);
  }

  template <class T>
  RHEODUCT_INLINE T weight(const T& local_dose, const T& most_gain) const {
    return min(most * local_dose / max(most_gain * (local_dose + half_dose), T(1e-300)), T(1.0));
  }

  // The mean weight in a pipe of `decays` decay lengths, over which the share `lost` of the dose
  // goes. The flow stays on the asymptote until the dose has fallen to `enough`.
  template <class T>
  T mean_weight(const T& inlet, const T& most_gain, const Cases& decays, const Cases& lost,
                const Cases& left) const {
    const Flags steady = decays < 1e-9;
    if (all(steady)) return weight(inlet, most_gain);
    const T enough = half_dose * most_gain / max(most - most_gain, T(1e-100));
    const T drop = inlet * lost, outlet = inlet * left;
    const T above = clamp(inlet - enough, T(0.0), drop);
    T sum = most / most_gain * log1p((drop - above) / max(outlet + half_dose, T(1e-300)));
    if (any(value_of(above) > 0.0)) {
      sum = sum + log1p(min(above / max(max(enough, outlet), T(1e-300)), T(1e300)));
    }
    const T mean = min(sum * (1.0 / decays), T(1.0));
    return any(steady) ? select(steady, weight(inlet, most_gain), mean) : mean;
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
