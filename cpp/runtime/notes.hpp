// A kernel's remarks on the lanes of one vector, and the iteration that makes one of them.
#pragma once

#include "runtime/kernel_info.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
class Notes {
 public:
  using Flags = typename V::Flags;

  RHEODUCT_INLINE explicit Notes(int lanes) : live_((std::uint64_t{1} << lanes) - 1) {}

  // These lanes lie outside the law's checked range.
  RHEODUCT_INLINE void outside(Flags lanes) {
    if (any(lanes)) outside_ |= lanes.bits();
  }
  // The solver missed its tolerance in these lanes.
  RHEODUCT_INLINE void unconverged(Flags lanes) { unconverged_ |= lanes.bits(); }

  RHEODUCT_INLINE void add_unconverged(const Notes& other) {
    unconverged_ |= other.unconverged_ & other.live_;
  }

  RHEODUCT_INLINE std::uint64_t unconverged_lanes() const { return unconverged_; }

  RHEODUCT_INLINE void keep_only(Flags lanes) { live_ &= lanes.bits(); }
  RHEODUCT_INLINE int count(Flags lanes) const { return scalar::count_bits(lanes.bits() & live_); }

  RHEODUCT_INLINE void add_to(Tally& tally) const {
    if ((outside_ | unconverged_) == 0) return;
    tally.outside += scalar::count_bits(outside_ & live_);
    tally.unconverged += scalar::count_bits(unconverged_ & live_);
  }

 private:
  std::uint64_t live_, outside_ = 0, unconverged_ = 0;
};

template <class V>
struct Iterate {
  V value;
  typename V::Flags converged;
};

// Repeats `step`, which maps a value to an Iterate, until every lane has converged. A lane stops
// changing once it has, so its result does not depend on its neighbours.
template <class V, class Step>
RHEODUCT_INLINE V converge(Notes<V>& notes, V x, Step step, int limit = 100) {
  typename V::Flags done{};
  do {
    const Iterate<V> next = step(x);
    x = select(done, x, next.value);
    done = done | next.converged;
    if (all(done)) return x;
  } while (--limit > 0);
  notes.unconverged(!done);
  return x;
}

}  // namespace rheoduct::RHEODUCT_ISA
