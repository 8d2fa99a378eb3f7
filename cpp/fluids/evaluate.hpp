// A flow curve, and its laminar flow, for arrays of cases.
#pragma once

#include "runtime/record.hpp"

namespace rheoduct {

// `job` has "fluid", "rate" and "quantity": "viscosity", "stress", "slope", or "wall" with its
// "power" (see mooney.hpp), which gives the wall stress and n′ at that nominal rate.
#define RHEODUCT_EVALUATE_FLUID                                                        \
  void evaluate_fluid(const Record& job, double* const* results, std::ptrdiff_t first, \
                      std::ptrdiff_t count, Tally& tally)

}  // namespace rheoduct
