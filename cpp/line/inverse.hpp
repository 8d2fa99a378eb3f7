// The flow, the diameter or the dose that gives a pressure drop. Each iterates on the very sum that
// gives the pressure drop, with its analytic slope. A case with no answer is Remarks::unanswered.
#pragma once

#include "line/guess.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The longest last step of Newton's method on a smooth law, which leaves an error of about its
// square: for a pipe under a power law, and for laws that bend more.
constexpr double kInverseStep = 1.5e-5, kCurvedInverseStep = 6e-6;

// The pressure may fall by `room` more than `least`, which it falls to the deepest point anyway.
struct Crest {
  Cases least = 0.0, room = kInfinity;
};

// The flow runs from the higher piezometric pressure to the lower. Where a widening recovers
// pressure, several flows may give one drop, or none: this is the smallest. With a pump it runs
// forwards, and is the largest. Where the line may run slack, a crest can allow less than its ends.
class FlowSearch {
 public:
  FlowSearch(Line& line, const Cases& drop);

  Guess guess() const;
  Cases solve(const Cases& start, Remarks& remarks, double last_step = kInverseStep) const;

 private:
  Line& line_;
  Cases drop_;
  Flags backwards_;
  // It cannot start; the fluid then stays where it is; and no flow at all has that drop.
  Flags stuck_, held_, hopeless_;
  Cases hold_, peak_gain_ = 0.0, peak_flow_ = 0.0;
  Cases room_;  // What may be spent beyond `hold_`, if the pumps gave their peak.
  Crest crest_;
};

// One round bore for the whole line, at a positive flow.
class DiameterSearch {
 public:
  DiameterSearch(Line& line, const Cases& flow, const Cases& drop);

  Guess guess() const;
  Cases solve(const Cases& start, Remarks& remarks) const;

 private:
  Line& line_;
  Cases flow_, drop_, room_;
  Crest crest_;
  Flags hopeless_;
};

// The least dose at which the drop is no more than `drop`, or no less for a backward flow.
Cases required_dose(Line& line, const Cases& flow, const Cases& drop, Remarks& remarks);

}  // namespace rheoduct::RHEODUCT_ISA
