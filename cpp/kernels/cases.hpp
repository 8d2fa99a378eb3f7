// The vector on which a line is computed, and the reading of its columns into one.
#pragma once

#include "kernels/line_spec.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

using Cases = Vec<reg::kLanes == 8 ? 4 : 2>;
using Flags = Cases::Flags;

// Steps through the cases, a vector at a time. NaN is replaced, and its lane remembered.
class LineCaseReader {
 public:
  Flags missing{};

  RHEODUCT_INLINE void move_to(std::ptrdiff_t first, int count) {
    fresh_ = count_ == 0;
    first_ = first, count_ = count;
    missing = always_missing_ ? !Flags{} : Flags{};
  }

  // Whether a call of update() can still have anything to read.
  bool changing() const { return fresh_ || varies_; }

  RHEODUCT_INLINE Cases read(Column column, double stand_in = 1) {
    const char* place = column.data + first_ * column.stride;
    prefetch<Cases>(place);
    const Cases x = Cases::load(place, column.stride, count_);
    const Flags present = x == x;
    if (all(present)) return x;
    missing = missing | !present;
    always_missing_ |= column.stride == 0;
    return select(present, x, stand_in);
  }

  // Reads into `value`, unless all cases share the column and it is there already.
  RHEODUCT_INLINE bool update(Cases& value, const Column& column, double stand_in = 1) {
    if (column.stride == 0 && !fresh_) return false;
    refresh(value, column, stand_in);
    return true;
  }

 private:
  __attribute__((noinline)) void refresh(Cases& value, Column column, double stand_in) {
    varies_ |= column.stride != 0;
    value = read(column, stand_in);
  }

  std::ptrdiff_t first_ = 0;
  int count_ = 0;
  bool fresh_ = true, varies_ = false, always_missing_ = false;
};

}  // namespace rheoduct::RHEODUCT_ISA
