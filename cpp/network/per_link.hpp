// Numbers across the links of a network.
#pragma once

#include <algorithm>

#include "network/job.hpp"
#include "runtime/cases.hpp"

namespace rheoduct::RHEODUCT_ISA {

// A number for each link, in whole vectors.
class PerLink {
 public:
  explicit PerLink(int links, double value = 0)
      : vectors_((links + Cases::kLanes - 1) / Cases::kLanes, Cases(value)) {}

  int vectors() const { return vectors_.size(); }
  RHEODUCT_INLINE Cases& operator[](int vector) { return vectors_[vector]; }
  RHEODUCT_INLINE const Cases& operator[](int vector) const { return vectors_[vector]; }
  double* links() { return reinterpret_cast<double*>(vectors_.data()); }
  const double* links() const { return reinterpret_cast<const double*>(vectors_.data()); }

 private:
  std::vector<Cases> vectors_;
};

inline double greatest(const Cases& values) {
  double most = 0;
  for (int lane = 0; lane < Cases::kLanes; ++lane) most = std::max(most, values.lane(lane));
  return most;
}

inline double total(const Cases& values) {
  double sum = 0;
  for (int lane = 0; lane < Cases::kLanes; ++lane) sum += values.lane(lane);
  return sum;
}

RHEODUCT_INLINE Cases read(const PerLink& from, int first, int count) {
  return Cases::load(reinterpret_cast<const char*>(from.links() + first), sizeof(double), count);
}

RHEODUCT_INLINE void write(PerLink& to, int first, int count, const Cases& values) {
  values.store(reinterpret_cast<char*>(to.links() + first), sizeof(double), count);
}

inline std::uint64_t lanes_of(int count) { return (std::uint64_t{1} << count) - 1; }

}  // namespace rheoduct::RHEODUCT_ISA
