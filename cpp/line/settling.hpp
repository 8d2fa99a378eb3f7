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
  std::optional<Parameter<Cases>> coarse;  // d₈₅
  Cases buoyancy = 1.0;                    // R g
  Cases viscosity = 1.0;                   // Kinematic.
  Cases liquid_share = 1.0;                // Its density over the mixture's.
  // The wall's shear velocity that lifts the median and the coarse particles, in a wide pipe.
  Cases lifts_median = 1.0, lifts_coarse = 1.0;
  Cases fastest_fall = 1.0;
  // In J/kg for each metre: what they cost at V₅₀, and as a plug that fills the pipe and slides.
  Cases at_half = 0.0, as_plug = 0.0;
  Flags settle{}, outside{};
  // For a network, whose laws must pass through rest.
  const bool fades_below_limit;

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
  const Cases& liquid_share() const { return solids_.liquid_share; }

  // The least flow that carries the solids, or 0 where none settle.
  Cases least_flow(const Flags& can_bed, Remarks& remarks) const;

 private:
  Cases least_speed(const Flags& can_bed) const;  // If the flow is turbulent.
  const Cases& deposit_limit() const;

  const Solids& solids_;
  Bore& bore_;
  Cases rough_term_ = 0.0, viscous_term_ = 0.0;
  Sloped ln_half_speed_ = 0.0, power_ = 1.0;  // ln V₅₀ and M, with slopes in ln D.
  Cases over_shear_ = 1.0;                    // √(8/f) at V₅₀
  Cases safe_speed_ = 0.0;  // Surely above the limit, which is found only for flows below this.
  Flags outside_{};
  mutable std::optional<Cases> limit_;
};

// How a pipe lies, as far as the solids in it feel that.
struct SolidsInPipe {
  const Bed& bed;
  // Its horizontal run over its length: on the whole, and where it is flattest.
  Parameter<Cases> level, flattest;
  Flags can_bed{};

  SolidsInPipe(const Record& pipe, const Bed& in_bore)
      : bed(in_bore), level(pipe, "level"), flattest(pipe, "flattest") {}

  void update(CaseReader<Cases>& reader) {
    RHEODUCT_ISA::update(reader, level, flattest);
    can_bed = flattest > 0.5;  // From 60° on, a bed slides down.
  }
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
