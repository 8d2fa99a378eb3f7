// Dodge and Metzner's law (dodge_metzner.hpp) in a line, with Colebrook's constant.
//
// Re φ^(1 - n/2) depends on the wall stress alone, so the law is explicit at a trial stress.
#pragma once

#include "friction/law.hpp"

namespace rheoduct::RHEODUCT_ISA::laws {

struct DodgeMetzner : TurbulentLaw {
  static constexpr const char* name = "dodge_metzner";
  static constexpr bool kDarcy = true;

  static Sloped ln_friction(const Wall& wall) {
    const DodgeMetznerEquation<Sloped> law(wall.index, kLnColebrookConstant);
    const Sloped y = law.right_side(wall.ln_re, kLn2 - 0.5 * wall.ln_f, wall.roughness);
    return 2 * kLn2 - 2.0 * log_normal(max(y, 0.01));
  }
};

}  // namespace rheoduct::RHEODUCT_ISA::laws
