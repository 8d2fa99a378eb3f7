// Arrays that are aligned for every vector width.
#pragma once

#include <cstdint>
#include <memory>

namespace rheoduct::duct {

struct AlignedFree {
  double* block;  // The array lies a little way into this.
  std::int64_t size;
  void operator()(double*) const;
};
using AlignedArray = std::unique_ptr<double[], AlignedFree>;

// Uninitialised.
AlignedArray aligned_array(std::int64_t size);

}  // namespace rheoduct::duct
