// What a turbulent law is.
//
// A law derives from TurbulentLaw, has a `name`, and one of
//   ln_friction(Wall)      ln f at a trial wall stress. It need be right only where it equals the
//                          trial's own. The line solves for that stress, and joins the result to
//                          laminar flow.
//   every_regime(Bulk)     if kEveryRegime: the whole answer, laminar flow included.
#pragma once

#include "fluids/mooney.hpp"
#include "friction/darcy.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Below this n′ Dodge and Metzner's f climbs again, without bound.
constexpr double kLeastLawIndex = 0.02;

// The slopes are all in one variable, which the law need not know.
struct Wall {
  Sloped ln_f;          // Of the trial: 8 τw / ρV²
  Sloped ln_re, index;  // From K′ and n′ at τw, with the floor under n′.
  Sloped roughness;     // Over the diameter.
  // Only for a law that has kReadsCurve:
  Sloped ln_friction_re;  // ρ u* D / μ_w, of the round pipe that has the section's K′ and n′.
  Sloped area_ratio;      // The area under the flow curve up to τw, over that of its triangle.
  Sloped yield_ratio;     // τ_y / τw
};

struct Bulk {
  const FlowCurve<Cases>& curve;
  Cases density, yield_stress;
  Sloped speed, diameter;
  bool is_slot;
};

struct EveryRegime {
  Sloped f, re, index, progress;
  Flags outside;  // Of its checked range.
};

struct TurbulentLaw {
  static constexpr bool kEveryRegime = false, kReadsCurve = false;
  // Whether it is the turbulent branch of darcy(), which a power law need not iterate on.
  static constexpr bool kDarcy = false;

  static Sloped critical_re(const Sloped& index) { return critical_reynolds(index); }

  static Flags outside(const Cases& roughness, const Cases& index) {
    // n′ on a plateau may round to above 1.
    return outside_darcy_range(roughness, min(index, max(index - 1e-9, 1.0)));
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
