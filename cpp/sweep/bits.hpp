// A double and its bit pattern. For positive doubles the two are in the same order, and the
// leading bits are a piecewise linear logarithm that costs one shift.
#pragma once

#include <cstdint>
#include <cstring>

// A copy that was compiled for one instruction set must not be linked into another's code.
#define RHEODUCT_SWEEP_INLINE RHEODUCT_INLINE

namespace rheoduct::sweep {

constexpr int kMantissaBits = 52;

RHEODUCT_SWEEP_INLINE std::uint64_t to_bits(double value) {
  std::uint64_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

RHEODUCT_SWEEP_INLINE double from_bits(std::uint64_t bits) {
  double value;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace rheoduct::sweep
