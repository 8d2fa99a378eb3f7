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

// Writes `count` wall stresses, then as many flow indices, then error estimates. Each case is
// solved alone, so the results do not depend on the threads. Unless the job is "strict", a case
// that misses its tolerance gets NaN.
void solve_cases(const Record& job, std::ptrdiff_t count, double* results, const Poll& poll);

}  // namespace rheoduct::duct
