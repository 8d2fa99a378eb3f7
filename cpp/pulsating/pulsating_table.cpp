// The ufuncs behind rheoduct.pulsating, after Park, Cho, Koh and Bong.
#include "friction/arguments.hpp"
#include "pulsating/harmonics.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// Their eq. 17: f = 0.4159 / Re^0.2805.
constexpr double kParkFactor = 0.4159, kParkExponent = 0.2805;

template <class V>
RHEODUCT_INLINE V park_friction(V re) {
  return kParkFactor * exp(-kParkExponent * log(re));
}

template <class V>
RHEODUCT_INLINE typename V::Flags outside_park_cycles(V re) {
  return (re < 1e4) | (re > 1.2e5);
}

constexpr Argument kAmplitude{"amplitude_ratio", {0, kHuge, 0, "zero or positive, and finite"}};
constexpr Argument kDensity{"density", kPositive, "kg/m**3"};
constexpr Argument kViscosity{"viscosity", kPositive, "Pa*s"};
constexpr Argument kDiameter{"hydraulic_diameter", kPositive, "m"};
constexpr Argument kMeanVelocity{"mean_velocity", kPositive, "m/s"};
constexpr Argument kFrequency{"frequency", kNonNegative, "Hz"};

struct StressHarmonics : Kernel {
  static constexpr char name[] = "stress_harmonics";
  static constexpr char checked_range[] = "amplitude_ratio ≤ 1 (beyond it the flow reverses)";
  static constexpr Argument arguments[] = {
      kAmplitude, {"exponent", {0, 4, 1, "from 0 to 4"}}, {"first", {0, 63, 0, "from 0 to 63"}}};
  static constexpr int outputs = 3, registers = 2;
  static constexpr double nanoseconds = 30;
  template <class V>
  static Results<V, 3> evaluate(Notes<V>& notes, V amplitude, V exponent, V first) {
    notes.outside((amplitude > 1.0) & (first == 0.0));
    return stress_harmonics(amplitude, exponent, first);
  }
};

struct ParkFriction : Kernel {
  static constexpr char name[] = "park", checked_range[] = "1e4 ≤ Re ≤ 1.2e5";
  static constexpr Argument arguments[] = {kReynolds};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re) {
    notes.outside(outside_park_cycles(re));
    return park_friction(re);
  }
};

// τw = f ρ u |u| / 8: eq. 18, with the sign of the velocity.
struct ParkWallStress : Kernel {
  static constexpr char name[] = "park_wall_stress";
  static constexpr Argument arguments[] = {
      kDensity, kViscosity, kDiameter, {"velocity", kFinite, "m/s"}};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V density, V viscosity, V diameter, V velocity) {
    const V re = density * abs(velocity) * diameter / viscosity;
    return select(re == 0.0, 0.0, park_friction(re) * 0.125 * density * velocity * abs(velocity));
  }
};

// The mean and the fundamental of the wall stress in eq. 20.
struct ParkCycle : Kernel {
  static constexpr char name[] = "park_cycle";
  static constexpr char checked_range[] =
      "1e4 ≤ mean Re ≤ 1.2e5, amplitude_ratio ≤ 1 (beyond it the flow reverses)";
  static constexpr Argument arguments[] = {kDensity, kViscosity, kDiameter, kMeanVelocity,
                                           kAmplitude};
  static constexpr int outputs = 2, registers = 2;
  static constexpr double nanoseconds = 30;
  template <class V>
  static Results<V, 2> evaluate(Notes<V>& notes, V density, V viscosity, V diameter, V velocity,
                                V amplitude) {
    const V re = density * velocity * diameter / viscosity;
    notes.outside(outside_park_cycles(re) | (amplitude > 1.0));
    const V steady = park_friction(re) * 0.125 * density * square(velocity);
    const Results<V, 3> terms = stress_harmonics(amplitude, V(2 - kParkExponent), V(0.0));
    return {{steady * terms.value[0], steady * terms.value[1]}};
  }
};

// The scales of the motion ū (1 + A cos ωt), whatever the friction law: ū, A and ρ ω ū A.
struct Pulsation : Kernel {
  static constexpr char name[] = "pulsation";
  static constexpr Argument arguments[] = {kDensity, kMeanVelocity, kAmplitude, kFrequency};
  static constexpr int outputs = 3;
  template <class V>
  static RHEODUCT_INLINE Results<V, 3> evaluate(Notes<V>&, V density, V velocity, V amplitude,
                                                V frequency) {
    return {{velocity, amplitude, 2 * kPi * frequency * density * velocity * amplitude}};
  }
};

// The Womersley number, ω⁺ = (Dₕ/2) √(ω/ν).
struct DimensionlessFrequency : Kernel {
  static constexpr char name[] = "dimensionless_frequency";
  static constexpr Argument arguments[] = {
      kFrequency, kDiameter, {"kinematic_viscosity", kPositive, "m**2/s"}};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V frequency, V diameter, V viscosity) {
    return 0.5 * diameter * sqrt(2 * kPi * frequency / viscosity);
  }
};

// L = 40 Dₕ, beyond which their measured wall stress no longer changes.
struct PulsatingEntranceLength : Kernel {
  static constexpr char name[] = "pulsating_entrance_length";
  static constexpr Argument arguments[] = {kDiameter};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V diameter) {
    return 40.0 * diameter;
  }
};

// f = 2 Dₕ (G/ρ - du/dt) / (u |u|), from eqs. 1 and 16. It has no value at u = 0.
struct InstantaneousFriction : Kernel {
  static constexpr char name[] = "instantaneous_friction";
  static constexpr Argument arguments[] = {{"gradient", kFinite, "Pa/m"},
                                           {"velocity", kFinite, "m/s"},
                                           {"acceleration", kFinite, "m/s**2"},
                                           kDensity,
                                           kDiameter};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V gradient, V velocity, V acceleration, V density,
                                    V diameter) {
    const V f = 2.0 * diameter * (gradient / density - acceleration) / (velocity * abs(velocity));
    return select(velocity == 0.0, kNaN, f);
  }
};

}  // namespace

KernelTable pulsating_table() {
  return table_of<StressHarmonics, ParkFriction, ParkWallStress, ParkCycle, Pulsation,
                  DimensionlessFrequency, PulsatingEntranceLength, InstantaneousFriction>();
}

}  // namespace rheoduct::RHEODUCT_ISA
