// What a run of links carries from node to node. Laws finds it, and Mixing joins it at the nodes.
#pragma once

#include "network/per_link.hpp"

namespace rheoduct::RHEODUCT_ISA {

// One of a stream's passengers. The last four hold for the last evaluation.
struct Carried {
  PerLink at_start, at_end;
  PerLink entering, leaving;
  PerLink per_entering, per_ln_flow;  // The slopes of what leaves.

  explicit Carried(int links)
      : at_start(links),
        at_end(links),
        entering(links),
        leaving(links),
        per_entering(links),
        per_ln_flow(links) {}
};

struct Carriage {
  // A link at rest, as a stream from one of its ends would leave it.
  struct Standing {
    PerLink entering;  // The temperature for which the link's thresholds were found, or NaN.
    // That of a trickle which leaves, if it no longer depends on what entered. Otherwise it is 0,
    // or NaN until that is known.
    PerLink leaving;
  };

  Carried of[network::kPassengers];
  PerLink flow;  // Of the last evaluation, or 0 before the first.
  // The flows at which the slopes in the flow, and those in what enters, were last found.
  PerLink probed_flow, probed_entry;
  PerLink steepness;     // The slope of the fall of head in ln |q|, over the loss.
  Standing standing[2];  // From the start and from the end.
  double density = 1;    // That in which flows and heads are measured.
  // Until it is on, every link holds the fluid as it is given.
  bool is_on = false;
  bool is_careful = false;        // Whether the thresholds of links that flow are kept exact too.
  bool thresholds_moved = false;  // In the last evaluation.

  explicit Carriage(int links)
      : of{Carried(links), Carried(links)},
        flow(links),
        probed_flow(links),
        probed_entry(links),
        steepness(links),
        standing{{flow, flow}, {flow, flow}} {}

  void reset(const double (&given)[network::kPassengers], double given_density) {
    density = given_density, is_on = is_careful = false;
    for (int k = 0; k < flow.vectors(); ++k) {
      for (int p = 0; p < network::kPassengers; ++p) {
        of[p].entering[k] = given[p], of[p].per_ln_flow[k] = 0.0, of[p].per_entering[k] = 1.0;
      }
      flow[k] = probed_flow[k] = probed_entry[k] = 0.0;
      for (Standing& side : standing) side.entering[k] = side.leaving[k] = kNaN;
    }
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
