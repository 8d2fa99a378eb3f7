// A section's series on arrays, for duct.flow and duct.f_re.
#pragma once

#include "runtime/record.hpp"

// Writes c to results[0], and its derivatives to the next two unless they are null.
#define RHEODUCT_EVALUATE_SERIES                                                        \
  void evaluate_series(const Record& job, double* const* results, std::ptrdiff_t first, \
                       std::ptrdiff_t count)
