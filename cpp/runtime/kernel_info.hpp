// What a kernel tells the rest of the program about itself. The same for every instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

#include "runtime/compiler.hpp"

namespace rheoduct {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kHuge = std::numeric_limits<double>::max();
constexpr double kTiny = std::numeric_limits<double>::min();

// The possible values of an argument: a closed interval.
struct Domain {
  double low, high;
  double typical;           // Stands in for NaN and impossible values, whose results are dropped.
  const char* requirement;  // Completes "x must be ...".
};

constexpr double kSmallest = std::numeric_limits<double>::denorm_min();
constexpr Domain kFinite{-kHuge, kHuge, 1, "finite"};
constexpr Domain kPositive{kSmallest, kHuge, 1, "positive and finite"};
constexpr Domain kNonNegative{0, kHuge, 1, "zero or positive, and finite"};

struct Argument {
  const char* name;
  Domain domain;
  const char* unit = "";  // The SI unit that a pint quantity is converted to.
};

constexpr int kMostRemarks = 32;

// How many elements of a call needed a remark.
struct Tally {
  std::int64_t invalid = 0, outside = 0, unconverged = 0;
  std::int64_t remarks[kMostRemarks] = {};  // For a kernel that has more to say, by its own list.

  Tally& operator+=(const Tally& other) {
    invalid += other.invalid, outside += other.outside, unconverged += other.unconverged;
    for (int k = 0; k < kMostRemarks; ++k) remarks[k] += other.remarks[k];
    return *this;
  }
};

constexpr int kMaxOperands = 16;

struct KernelInfo {
  const char* name;
  const char* checked_range;
  const Argument* arguments;
  int inputs, outputs;
  double nanoseconds;  // The rough cost of an element, which decides when threads pay.
  // `data` and `strides` (in bytes) list the inputs, then the outputs.
  void (*run)(char* const* data, const std::ptrdiff_t* strides, std::ptrdiff_t count, Tally&);
};

struct KernelTable {
  const KernelInfo* kernels;
  int size;
};

}  // namespace rheoduct
