// The remarks that the kernels of lines and networks make.
#pragma once

#include "runtime/threads.hpp"

namespace rheoduct {

// What a case may need said of it. Tally::remarks counts them in this order.
enum Remark {
  kBeyondLaw,
  kBeyondFit,
  kBeyondFitting,
  kBeyondPump,
  kViscousPump,
  kWeakPump,
  kRemarks
};
constexpr const char* kRemarkNames[kRemarks] = {"law",        "fit",          "fitting",
                                                "pump curve", "viscous pump", "weak pump"};
static_assert(kRemarks <= kMostRemarks);

}  // namespace rheoduct
