// The speed of a line's pumps that gives a flow.
#pragma once

#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The one speed ratio of the regulated pumps at which the line has that drop at that flow.
inline Cases required_speed(Line& line, const Cases& flow, const Cases& drop, Remarks& remarks) {
  constexpr double kNudge = 1e-6, kWidest = 14;
  const auto spare = [&](const Cases& ln_speed) RHEODUCT_NOINLINE {
    const Cases speed_ratio = expo(ln_speed);
    line.change_elements([&](auto& element) { element.regulate(speed_ratio); });
    remarks.forget();
    return drop - line.pressure_drop(flow, remarks);
  };
  // Slopes follow the flow or the bore, so this one is a difference.
  const auto surplus = [&](const Cases& ln_speed) {
    const Cases faster = spare(ln_speed + kNudge), value = spare(ln_speed);
    return Residual<Cases>{value, (faster - value) * (1 / kNudge), 1e-7};
  };
  const Root<Cases> root = rising_root<Cases>(surplus, 0.0, -kWidest, kWidest, {}, 0.5);
  remarks.unanswered = !root.found;
  return expo(root.x());
}

}  // namespace rheoduct::RHEODUCT_ISA
