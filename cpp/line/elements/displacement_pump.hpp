// A pump that displaces a flow, of which some slips back as the pressure across it rises, up to
// that of its relief. Where its flow does not tell its pressure, Python gives that as `working`
// (_line/displacement.py).
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class DisplacementPump : public Element {
 public:
  static constexpr const char* name = "displacement pump";
  static constexpr bool kMixes = true;

  DisplacementPump(const Record& from, const Setting& around)
      : fluid_(around.fluid),
        displaced_(from, "displaced"),
        per_slip_(from, "per_slip"),
        per_excess_(from, "per_excess"),
        relief_(from, "max_pressure"),
        working_(from, "working", 0),
        efficiency_(from, "efficiency") {}

  void update(CaseReader<Cases>& reader, bool) {
    RHEODUCT_ISA::update(reader, displaced_, per_slip_, per_excess_, relief_, working_,
                         efficiency_);
  }

  template <class T>
  void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T pressure = pressure_at(flow_of(stream));
    sum.gain = sum.gain + pressure * (1.0 / fluid_.density);
    if constexpr (kHasSlope<T>) sum.margin = 0.0;  // The relief may open within any step.
    stream.remarks.add(kRelief, value_of(pressure) >= relief_);
    stream.remarks.add(kHoldsBack, value_of(pressure) < 0.0);
    if (stream.dosing && stream.dosing->is_consumed) stream.carried.dose = 0.0;
  }

  Duty duty(const Stream<Cases>& stream) const {
    Duty duty;
    const Cases pressure = max(pressure_at(flow_of(stream)), 0.0);
    duty.power = pressure * displaced_ / (efficiency_ * fluid_.density);
    return duty;
  }

  void warm(const Heating& at) const { at.dissipate(duty(at.stream).power); }

  void inspect(Inspection& at) const {
    if (at.are_known) at.remarks.add(kSuctionBoils, (at.upstream <= at.vapour) & (at.rate > 0.0));
  }

  void sketch(Sketch& sketch, const Flags&) const {
    const Cases falls = min(per_slip_ * displaced_, relief_) / fluid_.density;
    sketch.per_flow_squared = sketch.per_flow_squared + falls / square<Cases>(displaced_);
  }

  void add_peak(Cases& gain, Cases&) const {
    gain = gain + pressure_at<Cases>(0.0) * (1.0 / fluid_.density);
  }

 private:
  template <class T>
  static RHEODUCT_INLINE T flow_of(const Stream<T>& stream) {
    return select(stream.backwards, -stream.rate, stream.rate);
  }

  template <class T>
  RHEODUCT_INLINE T pressure_at(const T& flow) const {
    const Cases &displaced = displaced_, &relief = relief_;
    const Cases per_slip = select(value_of(flow) > displaced, per_excess_, per_slip_);
    return min((displaced - flow) * per_slip + static_cast<const Cases&>(working_), T(relief));
  }

  const LineFluid& fluid_;
  Parameter<Cases> displaced_, per_slip_, per_excess_, relief_, working_, efficiency_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
