// The regulating valves of one case. They stand between Newton's method and its System.
//
// A valve is a throttle in series with its link's line. Newton's method sees the line alone: it
// hands over a straight line for each link, and gets back the fall of head that is left for the
// line. In between, the System is solved again until each valve's state agrees with the heads and
// the flows that those straight lines give.
#pragma once

#include "network/newton.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Valves {
 public:
  // What a valve does for the pressures at its link's ends.
  enum Tie { kNothing, kJoinsEnds, kFixesHeld, kAsItsLine };

  Valves(const network::Job& job, const Laws& laws);

  // Turns to a case; false if a setting is NaN. `head` is the greatest size of a fixed head, and
  // is raised to that of the settings.
  bool begin(std::ptrdiff_t index, double density, double datum, const double* elevations,
             double demand, double& head, int attempt);
  // Before the System is solved: replaces the lines of the links whose valves are not open.
  void impose(Tangents& tangents, const Newton& newton);
  // After it: gives those lines back, with the moves that are theirs.
  void withdraw(Tangents& tangents);
  // Whether any valve has changed its state, so that the System must be solved again.
  bool switch_states(const Tangents& tangents);
  bool are_settled() const { return are_settled_; }

  // Once settled:
  void finish(double* flows, std::uint8_t* states);
  bool is_shut(int valve) const { return shut_[valve] != 0; }
  Tie tie(int valve) const { return valves_[valve].tie; }
  // If they never are: marks those that cannot keep their settings.
  void blame(std::uint8_t* states) const;

 private:
  struct Straight {
    double flow, head, conductance;
  };
  struct Valve {
    network::ValveState state, wanted;
    Straight line;
    double target;      // A head, a fall of head or a flow.
    double flow, fall;  // Of the whole link, in the last solution.
    double last_fall;   // In the last that Newton's method was given.
    double leak;        // What passed only because the System must not be singular.
    int switches;
    Tie tie;
  };

  network::ValveState wanted_state(int k, double move) const;
  double excess(int k) const;

  const network::Job& job_;
  const std::vector<network::Regulator>& regulators_;
  const Laws& laws_;
  std::vector<Valve> valves_;
  std::vector<Hold> holds_;
  std::vector<double> settings_, shut_;
  double demand_ = 0, head_ = 1, reach_ = 1, flow_ = 1, stiffness_ = 1, flow_noise_ = 0,
         head_noise_ = 0;
  int rounds_ = 0;  // Of switching, on the present lines.
  std::uint32_t dice_ = 0;
  bool are_settled_ = true;
};

}  // namespace rheoduct::RHEODUCT_ISA
