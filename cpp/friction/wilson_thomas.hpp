// Wilson and Thomas's law, in which shear thinning thickens the viscous sublayer by α:
//
//   V/u* = 2.5 ln(ρ D u* / (μ_w α)) + 11.6 (α - 1) + 2.5 ln(1 - ξ) + 2.5 ξ (1 + ξ/2),
//
// with ξ = τ_y/τw. It is for smooth pipes. The roughness term is rheoduct's own: Colebrook's, on
// the thickened sublayer. We know their 2006 paper from a public transcription alone.
#pragma once

#include "friction/law.hpp"

namespace rheoduct::RHEODUCT_ISA::laws {

struct WilsonThomas : TurbulentLaw {
  static constexpr const char* name = "wilson_thomas";
  static constexpr bool kReadsCurve = true;

  static Sloped ln_friction(const Wall& wall) {
    constexpr double kRoughWeight = kRoughnessWeight / kColebrookConstant * 1.41421356237309504880;
    const Sloped& xi = wall.yield_ratio;
    const Sloped sublayers = expo(wall.ln_friction_re) / wall.area_ratio;
    const Sloped reach = sublayers * (1.0 - xi) / (1.0 + kRoughWeight * wall.roughness * sublayers);
    const Sloped speed = 2.5 * (ln(reach) + xi * (1.0 + 0.5 * xi)) + 11.6 * (wall.area_ratio - 1.0);
    return 3 * kLn2 - 2.0 * ln(max(speed, 1.0));
  }

  // It was made for slurries that thin, however strongly.
  static Flags outside(const Cases& roughness, const Cases& index) {
    return TurbulentLaw::outside(roughness, max(index, kLeastCheckedIndex));
  }
};

}  // namespace rheoduct::RHEODUCT_ISA::laws
