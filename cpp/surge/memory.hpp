// The loss that depends on how the flow has changed: unsteady friction as a sum of fading
// exponentials, and the inertia of a pipe that is too short for the grid.
#pragma once

#include <vector>

#include "surge/batch.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

// The loss is instant × flow + recall(), of which only the first is unknown in a step.
class Memory {
 public:
  Lanes instant = 0.0;

  Memory() = default;
  // Of that share of a pipe.
  Memory(const Record& pipe, double share, const Batch& batch)
      : instant(share * batch.read(pipe, "instant")), is_used_(any(instant > 0.0)) {
    const Table decays = pipe.table("decays"), gains = pipe.table("gains");
    for (int k = 0; k < batch.rows(decays); ++k) {
      const Lanes decay = batch.read(decays, k);
      if (any(decay > 0.0)) terms_.push_back({decay, share * decay * batch.read(gains, k)});
    }
  }

  bool is_used() const { return is_used_; }
  int terms() const { return terms_.size(); }

  // Moves a node's `fading` terms on by a step. The flow and its change are those of the last.
  RHEODUCT_INLINE Lanes recall(Lanes* fading, Lanes flow, Lanes change) const {
    change = change + 1e-200;  // At rest, the terms would fade into slow subnormal numbers.
    Lanes sum = -instant * flow;
    for (const Term& term : terms_) {
      const Lanes faded = fma(term.decay, *fading, term.gain * change);
      *fading++ = faded, sum = sum + faded;
    }
    return sum;
  }

 private:
  struct Term {
    Lanes decay, gain;
  };

  bool is_used_ = false;
  std::vector<Term> terms_;
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
