// Solves the cases that Python describes.
//
// A job has a "shape" (its "name" and dimensions), a "fluid", the "rate" V/D_h in 1/s and an
// "rtol".
#pragma once

#include "duct/solve.hpp"
#include "runtime/record.hpp"

namespace rheoduct::duct {

// The first mesh for case `index` of a shape.
Domain first_mesh(const Record& shape, std::ptrdiff_t index, bool keep_axes);

// Case `index`, with its wall stress in Pa.
Solution solve_case(const Record& job, std::ptrdiff_t index, const Options& options,
                    const Poll& poll);

// Writes `count` wall stresses. Each case is solved alone, so they do not depend on the threads.
void solve_cases(const Record& job, std::ptrdiff_t count, double* results, const Poll& poll);

}  // namespace rheoduct::duct
