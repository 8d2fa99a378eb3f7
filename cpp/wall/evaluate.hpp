// The wall stress of developed flow, for arrays of cases.
#pragma once

#include "runtime/record.hpp"
#include "runtime/remark.hpp"

namespace rheoduct {

constexpr double kLargestSpeed = 1e50;  // In m/s. A greater one counts as invalid.

// `job` has what a LineFluid reads, and "bore", "velocity" and "drag_reduction", which is what a
// dosed fluid's dose gives. The results are τw with the sign of the velocity and, unless the second
// is null, dτw/dV.
#define RHEODUCT_EVALUATE_WALL                                                        \
  void evaluate_wall(const Record& job, double* const* results, std::ptrdiff_t first, \
                     std::ptrdiff_t count, Tally& tally)

}  // namespace rheoduct
