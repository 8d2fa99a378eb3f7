// A loss that goes with the square of the flow, whatever the bore: (Q / area)² / 2, none of it
// recovered. A nozzle's area is C A; a valve's follows from its Kv.
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Restriction : public Element {
 public:
  static constexpr const char* name = "restriction";

  Restriction(const Record& from, const Surroundings& around)
      : area_(from, "area"),
        count_(from, "count"),
        polymer_ratio_(from, "polymer_ratio"),
        feels_polymer_(around.fluid.has_polymer && from.integer("feels_polymer")) {
    if (from.has("jet_area")) jet_area_.emplace(from, "jet_area");
    around.bore.wants_share |= feels_polymer_;
  }

  void update(CaseReader<Cases>& reader, bool) {
    if (RHEODUCT_ISA::update(reader, area_, count_, polymer_ratio_)) {
      per_flow_squared_ = 0.5 * count_ / square<Cases>(area_);
    }
    if (jet_area_) RHEODUCT_ISA::update(reader, *jet_area_);
  }

  template <class T>
  RHEODUCT_INLINE void add(Sum<T>& sum, const Stream<T>& stream) const {
    T loss = square(stream.rate) * per_flow_squared_;
    if (feels_polymer_) loss = loss * (1.0 + stream.share() * (polymer_ratio_ - 1.0));
    sum.loss = sum.loss + loss;
  }

  void sketch(Sketch& sketch, const Flags&) const {
    sketch.per_flow_squared = sketch.per_flow_squared + per_flow_squared_;
  }

  Cases speed(const Stream<Cases>& stream) const {
    return jet_area_ ? stream.rate / *jet_area_ : stream.speed;
  }

 private:
  Parameter<Cases> area_, count_, polymer_ratio_;
  std::optional<Parameter<Cases>> jet_area_;
  Cases per_flow_squared_ = 0.0;
  bool feels_polymer_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
