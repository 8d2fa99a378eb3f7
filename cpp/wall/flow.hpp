// Developed flow in a bore. T is Cases, or Sloped for the slopes in a solver's unknown.
#pragma once

#include "fluids/mooney.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Below this speed, in m/s, the loss falls linearly to zero; Re would underflow.
constexpr double kLeastSpeed = 1e-100;

// How a trial's unknown moves the bore, and where that unknown stands.
struct Trial {
  double of_diameter = 0;   // The slope of ln D.
  Cases place = kInfinity;  // A trial near the last one starts from its results.
};

// Re and n′ of the power law that touches the laminar curve at the actual wall stress.
struct LocalLaw {
  Cases re, index;
};

template <class T>
struct Flow {
  T speed;   // At least kLeastSpeed.
  T per_re;  // f/64 of laminar flow at this speed
  T f;
  T index;     // n′ of laminar flow at this speed
  T progress;  // From 0 in laminar flow to 1 in turbulent flow.
  T share;     // Of maximum drag reduction, if the bore wants it.
  // With a dose, `f` is the base fluid's, and these are the saturated solution's f and its gain in
  // turbulent flow.
  T saturated_f, most_gain;
  Cases wall_rate;  // If the fluid is fitted or a report is made.
  Cases margin;     // With slopes: roughly how far off, in logarithms, the law next has a kink.
  Flags outside, saturated_outside;  // Of the laws' checked ranges.
};

}  // namespace rheoduct::RHEODUCT_ISA
