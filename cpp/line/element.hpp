// What an element of a line is.
//
// An element derives from Element, and has a `name`, a constructor from its Record and its
// Surroundings, and add(Sum, Stream). It hides those of Element's members that do not hold for it.
#pragma once

#include "line/dose.hpp"
#include "wall/bore.hpp"

namespace rheoduct::RHEODUCT_ISA {

// What a kilogram loses and gains on its way, in J, for a flow of zero or more in its own
// direction.
template <class T>
struct Sum {
  T loss = 0.0;
  T kinetic =
      0.0;       // Gained by the flow from the line's inlet to its outlet, whichever way it runs.
  T gain = 0.0;  // From pumps, towards the outlet.
  Cases recoverable = 0.0;   // A bound on what a widening might give back.
  Cases margin = kInfinity;  // See Flow.
};

// The flow at an element: that of the bore that it belongs to.
template <class T>
struct Stream {
  const Flow<T>& flow;
  const T& rate;   // m³/s, zero or more.
  const T& speed;  // In the bore; unlike the Flow's, it may be zero.
  const Flags& backwards;
  const Trial& trial;
  Remarks& remarks;
  const Dosing* dosing;
  T dose;  // Where the flow reaches the element, if there is dosing.

  // That many velocity heads, in an order that cannot overflow in the slowest flow.
  RHEODUCT_INLINE T energy(const T& heads) const { return heads * flow.speed * (0.5 * speed); }

  // Of maximum drag reduction.
  RHEODUCT_INLINE T share() const {
    return dosing ? dosing->weight(dose, flow.most_gain) * flow.progress : flow.share;
  }
};

// A line's loss, roughly, from which its inverses start: (f diameters + laminar/Re + heads) V²/2
// in the element's bore, and per_flow_squared Q² apart from any bore.
struct Sketch {
  Cases diameters = 0.0, laminar = 0.0, heads = 0.0, per_flow_squared = 0.0;
};

struct Surroundings {
  Bore& bore;
  Bore* bores;
  const LineFluid& fluid;
  const std::optional<Dosing>& dosing;
};

struct Element {
  void update(CaseReader<Cases>&, bool /* dosing changed */) {}
  // From the dose before it to the dose behind it.
  void carry(Dose&) const {}
  void sketch(Sketch&, const Flags& /* backwards */) const {}
  // Adds what it loses at a forward flow beyond what its sketch does.
  void add_unsketched(Sloped& /* loss */, const Sloped& /* rate */) const {}
  // Adds what it gives at no flow.
  void add_at_rest(Cases& /* gain */) const {}
  // Adds the most that it gives at any flow, and raises `flow` to where it does.
  void add_peak(Cases& /* gain */, Cases& /* flow */) const {}
  // For a report.
  Cases friction(const Stream<Cases>&) const { return kNaN; }
  Cases speed(const Stream<Cases>& stream) const { return stream.speed; }
};

}  // namespace rheoduct::RHEODUCT_ISA
