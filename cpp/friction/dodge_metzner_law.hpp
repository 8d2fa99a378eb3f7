// Dodge and Metzner's law, with Colebrook's roughness term (rheoduct's own addition):
//
//   1/√φ = -4 log10(ε/3.7 + 1.255^(n^-1.2) / (Re φ^(1 - n/2))^(n^-0.75)),    φ = f/4.
//
// Re φ^(1 - n/2) depends on the wall stress alone, so the law is explicit at a trial stress.
#pragma once

#include "friction/law.hpp"

namespace rheoduct::RHEODUCT_ISA::laws {

struct DodgeMetzner : TurbulentLaw {
  static constexpr const char* name = "dodge_metzner";
  static constexpr bool kDarcy = true;

  static Sloped ln_friction(const Wall& wall) {
    constexpr double ln_constant = constant_log(kColebrookConstant);
    const Cases root = expo(-0.15 * ln(wall.index.value)), fourth = square(square(root));
    const Cases of_n = wall.index.slope / wall.index.value;
    const Sloped span = wall.ln_re + (1.0 - 0.5 * wall.index) * (wall.ln_f - 2 * kLn2);
    const Sloped ln_viscous = growing<Sloped>(ln_constant * square(fourth), -1.2 * of_n) -
                              growing<Sloped>(fourth * root, -0.75 * of_n) * span;
    const Sloped rough = wall.roughness * kRoughnessWeight;
    // A smooth pipe's term may be too small for a double.
    const Sloped ln_sum = select(rough.value > 0.0, ln(rough + expo(ln_viscous)), ln_viscous);
    return 2 * kLn2 - 2.0 * ln(max(-kNewtonianSlope * ln_sum, 0.01));
  }
};

}  // namespace rheoduct::RHEODUCT_ISA::laws
