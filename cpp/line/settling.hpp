// Solids that settle in their carrier: Wilson's friction, and his limit of deposit.
//
// The line's fluid has the density of the mixture and the kinematic viscosity of the liquid, so its
// friction factor is the liquid's own (_fluids/slurry.py). Heads here are of the mixture.
#pragma once

#include <vector>

#include "line/stream.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The particles in their liquid, whatever the pipe.
class Solids {
 public:
  static constexpr double kSliding = 0.4, kPacked = 0.6;

  Parameter<Cases> median;
  std::optional<Parameter<Cases>> coarse;    // d₈₅
  Cases ln_median = 0.0, ln_buoyancy = 0.0;  // The second is of R g.
  Cases viscosity = 1.0;                     // Kinematic.
  Cases liquid_share = 1.0;                  // Its density over the mixture's.
  // The wall's shear velocity that lifts the median and the coarse particles, in a wide pipe.
  Cases lifts_median = 1.0, lifts_coarse = 1.0;
  Cases fastest_fall = 1.0;
  // In J/kg for each metre: what they cost at V₅₀, and as a plug that fills the pipe and slides.
  Cases at_half = 0.0, as_plug = 0.0;
  Flags settle{}, outside{};
  // For a network, whose laws must pass through rest.
  const bool fades_below_limit;
  // For a network's first pass. Below its least, the loss is lowered to one that only rises, so
  // that the second pass starts from above the stable flow.
  bool only_rises = false;

  explicit Solids(const Record& from)
      : median(from, "particle_diameter", 1e-3),
        fades_below_limit(from.has("fades_below_limit")),
        density_(from, "solids_density", 2),
        liquid_density_(from, "liquid_density"),
        fraction_(from, "settling_fraction", 0),
        doubt_(from, "is_outside", 0) {
    if (from.has("d85")) coarse.emplace(from, "d85", 1e-3);
  }

  bool update(CaseReader<Cases>& reader) {
    const bool changed = coarse && RHEODUCT_ISA::update(reader, *coarse);
    return RHEODUCT_ISA::update(reader, median, density_, liquid_density_, fraction_, doubt_) ||
           changed;
  }

  void follow(const FlowCurve<Cases>& curve, const Cases& mixture_density, bool newtonian);

 private:
  Parameter<Cases> density_, liquid_density_, fraction_, doubt_;
};

// The solids in one bore.
class Bed {
 public:
  Bed(const Solids& solids, Bore& bore) : solids_(solids), bore_(bore) {}

  // With T = Sloped, friction() has its slope in the diameter too.
  template <class T>
  void follow();

  // Darcy's factor of a pipe. `level` is its horizontal run over its length, and `can_bed` tells
  // whether any of it is flat enough for a bed to lie in.
  template <class T>
  T friction(const Stream<T>& stream, const Cases& level, const Flags& can_bed) const;
  // What the solids alone cost in each metre of a level pipe, in J/kg.
  template <class T>
  T gradient(const T& ln_speed, const Trial& trial) const;
  const Cases& liquid_share() const { return solids_.liquid_share; }

  // The least flow that carries the solids, or 0 where none settle.
  Cases least_flow(const Flags& can_bed, Remarks& remarks) const;

 private:
  // Of the deposit velocity in turbulent flow, whose cap depends on the liquid's friction.
  template <class T>
  RHEODUCT_INLINE T ln_limit(const T& f, const Flags& can_bed) const;

  const Solids& solids_;
  Bore& bore_;
  Sloped ln_half_speed_ = 0.0, power_ = 1.0;  // ln V₅₀ and M, with slopes in ln D.
  Cases ln_chart_ = 0.0, ln_cap_ = 0.0;       // The limit, and the most that it may be at f = 1.
  Flags outside_{};
};

// How a pipe lies, as far as the solids in it feel that.
class SolidsInPipe {
 public:
  const Bed& bed;
  Cases level = 1.0;  // Its horizontal run over its length.
  Flags can_bed{};

  SolidsInPipe(const Record& pipe, const Bed& in_bore)
      : bed(in_bore),
        climb_(pipe, "climb", 0),
        flattest_(pipe.has("flattest") ? pipe.number("flattest") : 0) {}

  void update(CaseReader<Cases>& reader, const Cases& length) {
    RHEODUCT_ISA::update(reader, climb_);
    level = select(length > 0.0, Cases(1.0), 0.0);
    if (any(!(climb_ == 0.0))) level = sqrt(max(level - square(climb_ / max(length, kTiny)), 0.0));
    can_bed = max(level, flattest_) > 0.5;  // From 60° on, a bed slides down.
  }

 private:
  Parameter<Cases> climb_;  // The rise of a straight pipe that has its length and horizontal run.
  double flattest_;         // The greatest `level` along a route.
};

struct Slurry {
  Solids solids;
  std::vector<Bed> beds;  // One for each bore.

  Slurry(const Record& from, std::vector<Bore>& bores) : solids(from) {
    for (Bore& bore : bores) beds.emplace_back(solids, bore);
  }
  Slurry(const Slurry&) = delete;

  // After the fluid's and the bores'.
  void update(CaseReader<Cases>& reader, const LineFluid& fluid, bool fluid_changed);
  // After a trial of a diameter.
  void resize();
};

}  // namespace rheoduct::RHEODUCT_ISA
