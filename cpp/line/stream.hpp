// The stream that is walked through a line, and what it loses on the way. Energies are in J/kg.
#pragma once

#include "line/dose.hpp"
#include "wall/bore.hpp"

namespace rheoduct::RHEODUCT_ISA {

constexpr double kGravity = 9.80665, kAtmosphere = 101325;

// What a kilogram loses and gains, for a flow of zero or more in its own direction.
template <class T>
struct Sum {
  T loss = 0.0;
  T kinetic = 0.0;           // Gained from the line's inlet to its outlet, whichever way it runs.
  T gain = 0.0;              // From pumps, towards the outlet.
  Cases recoverable = 0.0;   // A bound on what a widening might give back.
  Cases margin = kInfinity;  // See Flow.
  // The most that the static pressure falls below that of the upstream end, if that is followed.
  T deepest = 0.0;

  RHEODUCT_INLINE void add(const Sum& more) {
    loss = loss + more.loss, kinetic = kinetic + more.kinetic, gain = gain + more.gain;
    recoverable = recoverable + more.recoverable, margin = min(margin, more.margin);
  }
};

// What the stream carries from one element to the next, and they may change.
template <class T>
struct Passengers {
  T dose;  // Of drag reducer, if there is dosing.
};

// The static pressure along one element, as falls below that at its upstream end.
template <class T>
struct Leg {
  T fall = 0.0, deepest = 0.0;  // At its downstream end, and the greatest.
  // The most by which the pressure at a point exceeds that at the end, and that at any later point.
  Cases above_end = 0.0, above_later = 0.0;

  // Goes on to the next point.
  RHEODUCT_INLINE void reach(const T& to) {
    above_end = max(above_end + (value_of(to) - value_of(fall)), 0.0);
    above_later = max(above_later, above_end);
    fall = to, deepest = max(deepest, to);
  }
};

class Observer;

// Follows the static pressure through one element.
template <class T>
struct Gauge {
  bool reversed;       // Whether this walk goes from the outlet to the inlet.
  Observer* observer;  // If there is one, it wants every point.
  Leg<T> leg;

  RHEODUCT_INLINE void reach(const T& fall, const Passengers<T>& carried);
};

// The stream as an element meets it, with the developed flow in that element's bore.
template <class T>
struct Stream {
  const Flow<T>& flow;
  const T& speed;  // In the bore; unlike the Flow's, it may be zero.
  const T& rate;   // m³/s, zero or more.
  const Flags& backwards;
  const Trial& trial;
  const Dosing* dosing;
  const Passengers<T>& supplied;  // As they entered the line.
  Passengers<T>& carried;
  Remarks& remarks;
  Gauge<T>* gauge;  // Null where nobody asks for the pressure along the line.

  // That many velocity heads, in an order that cannot overflow in the slowest flow.
  RHEODUCT_INLINE T energy(const T& heads) const { return heads * flow.speed * (0.5 * speed); }

  // Of maximum drag reduction.
  RHEODUCT_INLINE T share() const {
    return dosing ? dosing->weight(carried.dose, flow.most_gain) * flow.progress : flow.share;
  }
};

// What a report shows of a pump.
struct Duty {
  Cases power = kNaN;       // At its shaft, over the fluid's density.
  Cases best_share = kNaN;  // Its flow over that of its best efficiency.
  Cases npsh_required = kNaN;
  Cases derating = kNaN;  // What viscosity leaves of its flow.
};

// What a report shows of an element besides its Sum, as the stream reaches it.
struct Arrival {
  Cases speed, friction, share;
  Passengers<Cases> carried;
  Duty duty;
};

// Is shown a walk, for a report or a profile.
class Observer {
 public:
  // The walk that follows holds for these lanes alone.
  virtual void set_out(bool reversed, const Flags& lanes, const Passengers<Cases>&) = 0;
  virtual void pass_point(const Cases& /* fall in its element */, const Passengers<Cases>&) {}
  virtual void pass_element(int place, int bore, const Flow<Cases>&, const Arrival&,
                            const Sum<Cases>&, const Leg<Cases>&) = 0;

  const bool wants_points;

 protected:
  explicit Observer(bool every_point) : wants_points(every_point) {}
  ~Observer() = default;
};

template <class T>
RHEODUCT_INLINE void Gauge<T>::reach(const T& fall, const Passengers<T>& carried) {
  leg.reach(fall);
  if constexpr (!kHasSlope<T>) {
    if (observer) observer->pass_point(fall, carried);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
