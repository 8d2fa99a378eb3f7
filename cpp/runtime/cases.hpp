// Reads columns into vectors of cases, and writes results back.
#pragma once

#include "runtime/record.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The vector on which fluids and lines are computed.
#ifdef RHEODUCT_NARROW_COPY_OF
using Cases = Vec<1>;  // See line/single_case.cpp.
#else
using Cases = Vec<4>;
#endif
using Flags = Cases::Flags;

// Steps through the cases, a vector at a time. NaN is replaced, and its lane remembered.
template <class V>
class CaseReader {
 public:
  using Flags = typename V::Flags;
  Flags missing{};
  const V* locals = nullptr;  // The values of the local columns.

  // A reader that finds only the local columns changed, after another has read the cases.
  static CaseReader of_locals(const V* values) {
    CaseReader reader;
    reader.locals = values, reader.fresh_ = false, reader.only_locals_ = true;
    return reader;
  }

  RHEODUCT_INLINE void move_to(std::ptrdiff_t first, int count) { move_to(first, nullptr, count); }

  // To the cases first + picks[k]. `picks` has an entry for every lane, even beyond `count`.
  RHEODUCT_INLINE void move_to(std::ptrdiff_t first, const int* picks, int count) {
    fresh_ = count_ == 0;
    // A block is picked from in the cache, and meanwhile the next one is fetched.
    ahead_ = picks ? ahead_ + count : first;
    first_ = first, picks_ = picks, count_ = count;
    missing = always_missing_ ? !Flags{} : Flags{};
  }

  int count() const { return count_; }
  // Whether a call of update() can still have anything to read.
  bool changing() const { return fresh_ || varies_; }

  RHEODUCT_INLINE V read(Column column, double stand_in = 1) {
    const char* place = column.data + first_ * column.stride;
    prefetch<V>(column.data, ahead_ * column.stride);
    const V x = !picks_                           ? V::load(place, column.stride, count_)
                : column.stride == sizeof(double) ? V::pick(place, sizeof(double), picks_)
                                                  : V::pick(place, column.stride, picks_);
    const Flags present = x == x;
    if (all(present)) return x;
    missing = missing | !present;
    always_missing_ |= column.stride == 0;
    return select(present, x, stand_in);
  }

  // Reads into `value`, unless all cases share the column and it is there already.
  RHEODUCT_INLINE bool update(V& value, const Column& column, double stand_in = 1) {
    if (column.stride == 0 && !fresh_) return false;
    return refresh(value, column, stand_in);
  }

  // Into an array with an entry for each case: NaN where an input was.
  RHEODUCT_INLINE void write(double* results, V value) const {
    value = select(missing, kNaN, value);
    if (picks_) {
      double lanes[V::kLanes];
      value.store(reinterpret_cast<char*>(lanes), sizeof(double));
      // Left rolled, this becomes a scatter instruction, which is slower.
      double* const block = results + first_;
      if (count_ == V::kLanes) {
        RHEODUCT_UNROLL(32)
        for (int k = 0; k < V::kLanes; ++k) block[picks_[k]] = lanes[k];
      } else {
        for (int k = 0; k < count_; ++k) block[picks_[k]] = lanes[k];
      }
    } else {
      char* place = reinterpret_cast<char*>(results + first_);
      prefetch<V>(place);
      value.store(place, sizeof(double), count_);
    }
  }

 private:
  RHEODUCT_NOINLINE bool refresh(V& value, Column column, double stand_in) {
    if (!column.data) return value = locals[column.stride - 1], true;
    if (only_locals_) return false;
    varies_ |= column.stride != 0;
    value = read(column, stand_in);
    return true;
  }

  std::ptrdiff_t first_ = 0, ahead_ = 0;
  const int* picks_ = nullptr;
  int count_ = 0;
  bool fresh_ = true, varies_ = false, always_missing_ = false, only_locals_ = false;
};

// A named column, and its values in the vector of cases at hand.
template <class V>
struct Parameter : V {
  Column column;
  double stand_in;

  Parameter(const Record& record, const char* name, double stand_in_for_nan = 1)
      : V(stand_in_for_nan), column(record.column(name)), stand_in(stand_in_for_nan) {}
};

// Tells whether any of the parameters has changed.
template <class V, class... Parameters>
RHEODUCT_INLINE bool update(CaseReader<V>& reader, Parameters&... parameters) {
  return (0 | ... | reader.update(parameters, parameters.column, parameters.stand_in));
}

}  // namespace rheoduct::RHEODUCT_ISA
