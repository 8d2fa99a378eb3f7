// Arrays that are aligned for every vector width.
#pragma once

#include <cstdint>
#include <memory>

namespace rheoduct::duct {

struct AlignedFree {
  std::int64_t size;
  void operator()(double* data) const;
};
using AlignedArray = std::unique_ptr<double[], AlignedFree>;

// Uninitialised.
AlignedArray aligned_array(std::int64_t size);

}  // namespace rheoduct::duct
