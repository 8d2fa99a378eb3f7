// Arrays that are aligned for every vector width.
#pragma once

#include <memory>

namespace rheoduct::duct {

struct AlignedFree {
  long size;
  void operator()(double* data) const;
};
using AlignedArray = std::unique_ptr<double[], AlignedFree>;

// Uninitialised.
AlignedArray aligned_array(long size);

}  // namespace rheoduct::duct
