// A line as nodes and reaches, for one batch of cases.
//
// The characteristics join each node only to its neighbours half a step earlier, so the even nodes
// and the odd ones take turns. Visiting all at once would run two solutions that never meet, and
// whose difference would show as chatter.
#pragma once

#include "surge/joint.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

struct Outcome {
  std::vector<Extremes> envelope;     // At the points that the job asks for.
  Lanes largest_cavity, open_cavity;  // In m³: the largest at any time, and now.
};

class Grid {
 public:
  // In its steady state.
  Grid(const Record& job, const Conditions& conditions);

  // To the end of that step, counted from 1. Returns the lanes in which it failed.
  LaneFlags advance(std::int64_t step);

  const Lanes& event_pressure() const { return event_member_->pressure; }
  const Lanes& event_flow() const { return event_joint_->flow; }
  int reaches() const { return nodes_.size() - 1; }

  Outcome outcome();  // So far.

 private:
  // A fitting, a pump or a pipe, with the members before and behind it.
  struct Part {
    const Record& record;
    const Member *start, *end;
    int first_node, reaches;  // A pipe that is too short for the grid has none.
  };
  // Where the largest cavity so far is kept, and the impedance that it meets.
  struct Gauged {
    const Lanes* largest;
    Lanes impedance;
  };

  Member& add_member(const Lanes& steady);
  Lanes steady_loss(const Losses& losses) const;
  void add_lump(const Record& part);
  void add_pipe(const Record& pipe, int reaches);
  void cover_ground(const Record& pipe, const Lanes* steady, int reaches, Cavity* first,
                    Trough* inner, Cavity* last);
  void add_outlet(const Record& job);
  std::vector<Extremes> envelope() const;
  Lanes largest_cavity() const;
  Lanes open_cavity() const;

  const Conditions& conditions_;
  std::vector<Node> nodes_;
  std::vector<Trough> troughs_;
  std::deque<Stretch> stretches_;
  std::deque<Joint> joints_;
  std::vector<Part> parts_;
  std::vector<Gauged> gauged_;
  const Member* event_member_ = nullptr;
  const Joint* event_joint_ = nullptr;
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
