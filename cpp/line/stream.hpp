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
  void scale(const Cases& factor) {
    loss = loss * factor, kinetic = kinetic * factor, gain = gain * factor;
  }
};

// What the stream carries from one element to the next, and they may change.
template <class T>
struct Passengers {
  T dose;                    // Of drag reducer, if there is dosing.
  Cases temperature = kNaN;  // If that is followed.
};

// The flow in one bore, which all its elements share.
template <class T>
struct Developed {
  Flow<T> flow;
  T speed;
};

// A flow of zero or more, which runs from the outlet to the inlet in the lanes `backwards`.
template <class T>
struct Departure {
  const T& rate;
  const Flags& backwards;
  const Trial& trial;
  const Dosing* dosing;
  Passengers<T> supplied;
  bool at_rest = false;  // It is the least flow that moves.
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
  // A place that may govern, but is no point of a profile.
  void pass_between(const Cases& fall);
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

template <class T>
RHEODUCT_INLINE Stream<T> stream_of(const Developed<T>& developed, const T& rate,
                                    const Departure<T>& departure, Passengers<T>& carried,
                                    Remarks& remarks, Gauge<T>* gauge = nullptr) {
  return {developed.flow,
          developed.speed,
          rate,
          departure.backwards,
          departure.trial,
          departure.dosing,
          departure.supplied,
          carried,
          remarks,
          gauge};
}

// What a report shows of a pump.
struct Duty {
  Cases power = kNaN;       // At its shaft, over the density at the inlet.
  Cases best_share = kNaN;  // Its flow over that of its best efficiency.
  Cases npsh_required = kNaN;
  Cases derating = kNaN;  // What viscosity leaves of its flow.
};

// What a report shows of an element besides its Sum, as the stream reaches it. See kReportFields.
struct Arrival {
  Cases speed = 0.0, re = 0.0, friction = 0.0, index = 0.0, progress = 0.0, share = 0.0, dose = 0.0;
  Cases wall_rate = 0.0, wall_re = 0.0, wall_index = 0.0, density = 0.0, rate = 0.0;
  // As it leaves.
  Cases last_progress = 0.0, temperature = kNaN, warming = kNaN;
  Duty duty{};

  void take(const Flags& lanes, const Arrival& other) {
    for (const auto field :
         {&Arrival::speed, &Arrival::re, &Arrival::friction, &Arrival::index, &Arrival::progress,
          &Arrival::share, &Arrival::dose, &Arrival::wall_rate, &Arrival::wall_re,
          &Arrival::wall_index, &Arrival::density, &Arrival::rate, &Arrival::last_progress}) {
      this->*field = select(lanes, other.*field, this->*field);
    }
    for (const auto field :
         {&Duty::power, &Duty::best_share, &Duty::npsh_required, &Duty::derating}) {
      duty.*field = select(lanes, other.duty.*field, duty.*field);
    }
  }

  // Of a pipe along which the flow changes: the friction factor that gives its loss, in Pa.
  void take_mean(const Cases& loss, const Cases& diameters, const Cases& leaving_progress) {
    const Cases heads = diameters * density * 0.5 * square(speed);
    friction = select(heads > 0.0, loss / max(heads, kTiny), friction);
    last_progress = leaving_progress;
  }
};

// Is shown a walk, for a report or a profile.
class Observer {
 public:
  // The walk that follows holds for these lanes alone.
  virtual void set_out(bool reversed, const Flags& lanes, const Passengers<Cases>&) = 0;
  virtual void pass_point(const Cases& /* fall in its element */, const Passengers<Cases>&) {}
  virtual void pass_between(const Cases& /* fall in its element */) {}
  virtual void pass_element(int place, const Arrival&, const Sum<Cases>&, const Leg<Cases>&) = 0;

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

template <class T>
void Gauge<T>::pass_between(const Cases& fall) {
  leg.reach(fall);
  if (observer) observer->pass_between(fall);
}

}  // namespace rheoduct::RHEODUCT_ISA
