// The arguments that several kernels share.
#pragma once

#include "runtime/kernel_info.hpp"

namespace rheoduct {

constexpr Argument kReynolds{"re", {kSmallest, kHuge, 5e4, "positive and finite"}};
constexpr Argument kRoughness{
    "relative_roughness",
    {0, 0.5 - 0x1p-54, 0, "at least 0 and below 0.5 (it is roughness / diameter)"}};
// From n = 2 on, the generalised Reynolds number no longer rises with the velocity.
constexpr Argument kTurbulentIndex{"n", {kSmallest, 2 - 0x1p-52, 1, "above 0 and below 2"}};
constexpr Argument kDeborah{"deborah", {0, kInfinity, 0, "zero or positive"}};

}  // namespace rheoduct
