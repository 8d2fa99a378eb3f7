// What an element of a line is.
//
// An element derives from Element, and has a `name`, a constructor from its Record and its Setting,
// and add(Sum, Stream), which adds what the stream loses in it and changes what the stream carries.
// It hides those of Element's members that do not hold for it.
#pragma once

#include "line/settling.hpp"
#include "line/stream.hpp"

namespace rheoduct::RHEODUCT_ISA {

// A line's loss, roughly, from which its inverses start: (f diameters + laminar/Re + heads) V²/2
// in the element's bore, and per_flow_squared Q² apart from any bore.
struct Sketch {
  Cases diameters = 0.0, laminar = 0.0, heads = 0.0, per_flow_squared = 0.0;
};

// What an element is built into.
struct Setting {
  Bore& bore;
  Bore* bores;
  const LineFluid& fluid;
  const std::optional<Dosing>& dosing;
  const Bed* bed = nullptr;  // The solids of a slurry in that bore.
};

// The absolute pressures at an element, in Pa, and what it has to say of them.
struct Inspection {
  Cases rate, density, vapour;
  Cases upstream, downstream, highest;
  bool are_known;  // Otherwise they are those that an open outlet would give.
  Remarks& remarks;
  Cases least_margin;  // Of the pressure below a rating, over the elements so far.

  // A throttle chokes once its jet is at the vapour pressure (IEC 60534-2-1, with F_F = 0.96).
  // `head` is what one of them loses to inertia, in J/kg, and `recovery` its F_L.
  void check_throttle(const Cases& head, const Cases& recovery) {
    const Cases drop = density * head;
    const Flags chokes = drop > square(recovery) * (downstream + drop - 0.96 * vapour);
    if (are_known) remarks.add(kChokes, chokes & (drop > 0.0));
  }
};

// An element's part in the temperature of the stream that has just passed it.
struct Heating {
  Cases& temperature;
  const Stream<Cases>& stream;
  const Sum<Cases>& sum;                           // Its own.
  const Cases &per_heat_capacity, &per_heat_flow;  // K for each J/kg, and for each W.

  // What a pump takes at its shaft, as in Duty, and does not give as pressure.
  void dissipate(const Cases& power) const {
    const Cases lost = max(power / max(stream.rate, kTiny) - sum.gain, 0.0);
    temperature = fma(select(stream.rate > 0.0, lost, 0.0), per_heat_capacity, temperature);
  }
};

struct Element {
  // Whether it stirs the cold layer at the wall into the rest of the stream.
  static constexpr bool kMixes = false;

  void update(CaseReader<Cases>&, bool /* dosing changed */) {}
  void inspect(Inspection&) const {}
  void warm(const Heating& at) const {
    at.temperature = fma(at.sum.loss, at.per_heat_capacity, at.temperature);
  }

  // For the first guess of an inverse:
  void sketch(Sketch&, const Flags& /* backwards */) const {}
  // Adds what it loses at a forward flow beyond what its sketch does.
  void add_unsketched(Sloped& /* loss */, const Sloped& /* rate */) const {}
  // Adds what a slurry's solids cost in it, which its sketch leaves out.
  void add_settling(Sloped& /* loss */, const Cases& /* rate */, const Trial&) const {}
  // Adds the most that it gives at any flow, and raises `flow` to where its gain last rises.
  void add_peak(Cases& /* gain */, Cases& /* flow */) const {}
  // Raises `kelvin` to the temperature that it sets, or to `unknown` if it heats by some amount.
  void raise_to_outlet(Cases& /* kelvin */, double /* unknown */) const {}

  // Runs at this speed ratio, if it is a pump whose speed is sought.
  void regulate(const Cases& /* speed ratio */) {}
  // The least flow that carries a slurry's solids through it.
  Cases deposit_flow(Remarks&) const { return 0.0; }

  // For a report:
  Duty duty(const Stream<Cases>&) const { return {}; }
  Cases friction(const Stream<Cases>&) const { return kNaN; }
  Cases speed(const Stream<Cases>& stream) const { return stream.speed; }
};

}  // namespace rheoduct::RHEODUCT_ISA
