// A straight run: f L/D velocity heads (Darcy and Weisbach).
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Pipe : public Element {
 public:
  static constexpr const char* name = "pipe";

  Pipe(const Record& from, const Surroundings& around)
      : bore_(around.bore), dosing_(around.dosing), length_(from, "length") {}

  void update(CaseReader<Cases>& reader, bool dosing_changed) {
    if ((RHEODUCT_ISA::update(reader, length_) || dosing_changed) && dosing_) {
      constexpr double series[] = {1, -1.0 / 2, 1.0 / 6, -1.0 / 24, 1.0 / 120};
      decays_ = min(length_ / dosing_->decay_length, 1e100), left_ = expo(-decays_);
      lost_ = select(decays_ < 2e-3, decays_ * polynomial(decays_, series), 1.0 - left_);
    }
  }

  void carry(Dose& dose) const { dose = {dose.own * left_, dose.added * left_}; }

  template <class T>
  RHEODUCT_INLINE T friction(const Stream<T>& stream) const {
    const Flow<T>& flow = stream.flow;
    if (!stream.dosing) return flow.f;
    const T weight = dosing_->mean_weight(stream.dose, flow.most_gain, decays_, lost_, left_);
    stream.remarks.add(kBeyondLaw, flow.saturated_outside & (value_of(weight) >= 1.0) &
                                       (value_of(flow.progress) > 0.0));
    return flow.f - weight * max(flow.f - flow.saturated_f, T(0.0));
  }

  template <class T>
  RHEODUCT_INLINE void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T diameters = growing<T>(length_ * bore_.per_diameter, -stream.trial.of_diameter);
    sum.loss = sum.loss + stream.energy(friction(stream) * diameters);
  }

  void sketch(Sketch& sketch, const Flags&) const {
    sketch.diameters = fma(length_, bore_.per_diameter, sketch.diameters);
  }

 private:
  const Bore& bore_;
  const std::optional<Dosing>& dosing_;
  Parameter<Cases> length_;
  Cases decays_ = 0.0, left_ = 1.0, lost_ = 0.0;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
