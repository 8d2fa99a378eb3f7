// A node at an end of the line, or between two pipes. One flow passes through all its members: half
// a reach of each pipe, and the fittings, pumps and short pipes between them.
#pragma once

#include <deque>
#include <optional>

#include "surge/devices.hpp"
#include "surge/stretch.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

struct Member {
  std::unique_ptr<Losses> losses;  // Until the joint is complete.
  Memory memory;
  std::optional<Pump> pump;
  // The pressure behind it.
  Lanes steady, pressure;
  Extremes extremes;

  Lanes held_share = 0.0, recalled = 0.0;
  Curves loss_ratios;
  std::vector<Lanes> fading;
};

// Where a joint meets a pipe, or else the pressure that is held at an end of the line.
struct Side {
  bool is_pipe = false;
  Lanes impedance = 0.0, held_pressure = 0.0;
  Cavity cavity;
  Lanes largest_cavity = 0.0;
};

class Joint {
 public:
  const int node;
  Side upstream, downstream;
  std::deque<Member> members;
  std::optional<Valve> valve;  // It is the last member.
  Lanes flow;

  explicit Joint(int number) : node(number) {}

  // In place of the member that was added last.
  void impose_flow(const Record& event, const Conditions& conditions) {
    source_.emplace(event, conditions), gap_ = members.size() - 1;
  }
  bool has_pump() const;
  // Once it has all its members.
  void complete(const Conditions& conditions);
  // Returns the lanes whose flow was not found.
  LaneFlags advance(Node* nodes, const Lanes& time);

 private:
  // A trial of the drive that is left for the impedance and the losses.
  struct Passage {
    Lanes held, excess, size, flow, flow_slope;
    Lanes before, behind;  // The pressures at its two sides.
  };

  RHEODUCT_INLINE Passage pass(const Lanes& left, LaneFlags is_shut) const;
  LaneFlags solve(Passage& passage, const Lanes& drive, LaneFlags is_shut);
  RHEODUCT_INLINE Lanes fall_across(const Member& member, const Passage& passage) const;

  std::vector<Member*> all_, pumps_, remembering_;
  Lanes arriving_, returning_;
  std::optional<Source> source_;
  std::optional<Response> response_;
  // The member whose fall is whatever the others leave, as that of a shut valve is.
  int gap_ = -1;
  bool has_check_valve_ = false;
  Lanes impedance_, change_ = 0.0;
  Lanes spent_ = 0.0;  // Of the drive, on anything but the impedance and the losses.
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
