// Adds drag reducer: a dose of its own, or the fluid's once more.
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Injection : public Element {
 public:
  static constexpr const char* name = "injection";

  Injection(const Record& from, const Surroundings& around) : dosing_(around.dosing) {
    if (from.has("dose_wppm")) dose_.emplace(from, "dose_wppm");
  }

  void update(CaseReader<Cases>& reader, bool) {
    if (dose_) RHEODUCT_ISA::update(reader, *dose_);
  }

  void carry(Dose& dose) const {
    if (!dosing_->is_consumed) return;
    dose = dose_ ? Dose{dose.own, dose.added + *dose_} : Dose{dose.own + 1.0, dose.added};
  }

  template <class T>
  void add(Sum<T>&, const Stream<T>&) const {}

 private:
  const std::optional<Dosing>& dosing_;
  std::optional<Parameter<Cases>> dose_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
