// Sets the stream's temperature, or adds a power to it. It loses no pressure.
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Heater : public Element {
 public:
  static constexpr const char* name = "heater";
  static constexpr bool kMixes = true;

  Heater(const Record& from, const Setting&)
      : has_power_(from.has("power")),
        given_(from, has_power_ ? "power" : "outlet_temperature", has_power_ ? 0 : 300) {}

  void update(CaseReader<Cases>& reader, bool) { RHEODUCT_ISA::update(reader, given_); }

  template <class T>
  void add(Sum<T>&, const Stream<T>&) const {}

  void warm(const Heating& at) const {
    at.temperature = has_power_ ? fma(given_, at.per_heat_flow, at.temperature) : Cases(given_);
  }

  void raise_to_outlet(Cases& kelvin, double unknown) const {
    kelvin = max(kelvin, has_power_ ? select(given_ > 0.0, unknown, kelvin) : Cases(given_));
  }

 private:
  bool has_power_;
  Parameter<Cases> given_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
