// What needs saying of a vector of cases.
#pragma once

#include "runtime/cases.hpp"
#include "runtime/notes.hpp"
#include "runtime/remark.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct Remarks {
  Notes<Cases> notes{Cases::kLanes};  // Of the laws' own iterations.
  Flags unanswered{};

  RHEODUCT_INLINE void add(Remark remark, Flags lanes) { lanes_[remark] |= lanes.bits(); }
  void add_all(const Remarks& other) {
    for (int k = 0; k < kRemarks; ++k) lanes_[k] |= other.lanes_[k];
    notes.add_unconverged(other.notes);
  }
  RHEODUCT_INLINE void keep_only(Flags lanes) {
    const std::uint64_t kept = lanes.bits();
    for (std::uint64_t& remark : lanes_) remark &= kept;
    notes.keep_only(lanes);
  }
  // Before another trial: only the last one's remarks count.
  RHEODUCT_INLINE void forget() {
    for (std::uint64_t& remark : lanes_) remark = 0;
    notes = Notes<Cases>(Cases::kLanes);
  }

  // Bit k is Remark k.
  unsigned of_lane(int lane) const {
    unsigned set = 0;
    for (int k = 0; k < kRemarks; ++k) set |= (lanes_[k] >> lane & 1) << k;
    return set;
  }

  // Calls found(remark, lane) for each remark, with the first of the `wanted` lanes that has it.
  template <class Found>
  void each(std::uint64_t wanted, Found found) const {
    for (int k = 0; k < kRemarks; ++k) {
      if (lanes_[k] & wanted) found(k, scalar::lowest_bit(lanes_[k] & wanted));
    }
  }

  // `wanted` has a bit for each lane that holds a case with no NaN in it. Tells whether there was
  // anything to add.
  RHEODUCT_INLINE bool add_to(Tally& tally, std::uint64_t wanted, const Cases& result) const {
    const std::uint64_t refused = unanswered.bits() & wanted;
    const std::uint64_t failed = ((!(result == result)).bits() | notes.unconverged_lanes());
    std::uint64_t any_remark = refused | failed;
    for (const std::uint64_t remark : lanes_) any_remark |= remark;
    if (any_remark == 0) return false;
    tally.invalid += scalar::count_bits(refused);
    wanted &= ~refused;
    tally.unconverged += scalar::count_bits(failed & wanted);
    for (int k = 0; k < kRemarks; ++k) tally.remarks[k] += scalar::count_bits(lanes_[k] & wanted);
    return true;
  }

 private:
  std::uint64_t lanes_[kRemarks] = {};
};

}  // namespace rheoduct::RHEODUCT_ISA
