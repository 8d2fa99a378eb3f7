// Where the bore changes with no Step, it does so without loss.
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Transition : public Element {
 public:
  static constexpr const char* name = "transition";
  static constexpr bool kMixes = true;

  Transition(const Record& from, const Setting& around)
      : before_(around.bores[from.integer("bore_before")]), after_(around.bore) {}

  template <class T>
  void add(Sum<T>& sum, const Stream<T>& stream) const {
    const Cases gained = 1.0 - square(before_.per_area / after_.per_area);
    sum.kinetic = sum.kinetic + stream.energy(gained);
  }

 private:
  const Bore &before_, &after_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
