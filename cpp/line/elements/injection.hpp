// Adds drag reducer: a dose of its own, or the fluid's once more.
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Injection : public Element {
 public:
  static constexpr const char* name = "injection";

  Injection(const Record& from, const Setting&) {
    if (from.has("dose_wppm")) dose_.emplace(from, "dose_wppm");
  }

  void update(CaseReader<Cases>& reader, bool) {
    if (dose_) RHEODUCT_ISA::update(reader, *dose_);
  }

  template <class T>
  void add(Sum<T>&, const Stream<T>& stream) const {
    if (!stream.dosing || !stream.dosing->is_consumed) return;
    stream.carried.dose = stream.carried.dose + (dose_ ? T(*dose_) : stream.supplied.dose);
  }

 private:
  std::optional<Parameter<Cases>> dose_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
