// How the fluid changes along a line: by its temperature, or from one batch to the next.
//
// The flow rate is that at the inlet. A Sum stays in pascals over the inlet's density, and what a
// pipe's fluid weighs less than that counts as its gain.
#pragma once

#include <memory>

#include "line/stream.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Line;

// One element's part in a walk.
struct Passage {
  int place;
  bool reversed;
  const Departure<Cases>& departure;
  Passengers<Cases>& carried;
  Sum<Cases>& sum;      // Its own, from zero.
  Gauge<Cases>* gauge;  // To take along a pipe, if the pressure is followed.
  Arrival* arrival;     // To fill in, if a report is made.
  Remarks& remarks;
};

class Change {
 public:
  // Over 1, a walk may be that much less accurate, and under 1 it must be more so.
  Cases looseness = 1.0;
  Flags stirred{};  // Whether the last walk met a pipe in which the flow was not laminar.

  virtual ~Change() = default;

  // Before the line reads its own parameters.
  virtual void update(CaseReader<Cases>& reader) = 0;
  virtual void resize(const Cases& /* diameter */) {}

  virtual void set_out(const Departure<Cases>&, bool reversed, Passengers<Cases>&) = 0;
  virtual void pass(const Passage&) = 0;
  // After a walk, the line's fluid is the inlet's again.
  virtual void restore() {}

  // Before a restart, in seconds.
  virtual void stand_for(const Cases& /* time */) {}

  // Where several flows may have one drop, if the line loses about so many J/kg.
  virtual Flags may_fold(const Cases& /* energy */) { return {}; }
  // Until restore(), the line's fluid is the warmest that it is known to become.
  virtual void warm_up() {}
  // While this is set, the fluid in a pipe has the temperature of its surroundings.
  bool is_settled = false;
};

std::unique_ptr<Change> follow_temperature(Line& line, const Record& from);
std::unique_ptr<Change> follow_batches(Line& line, const Record& from);

}  // namespace rheoduct::RHEODUCT_ISA
