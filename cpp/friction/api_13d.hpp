// API RP 13D, for Herschel-Bulkley muds in every regime. s is 0 in a pipe and 1 in an annulus:
//
//   γ̇w = (8V/Dₕ)(1 + s/2)((3 - s) n + 1) / ((4 - s) n),    τw = ((4 - s)/(3 - s))ⁿ τ_y + K γ̇wⁿ,
//   Re = 8ρV²/τw,    φ_lam = 16/Re,    φ_tr = 16 Re / (3470 - 1370 n)²,
//   φ_turb = a / Re^b,    a = (log10 n + 3.93)/50,    b = (1.75 - log10 n)/7,
//   φ = (φ_lam¹² + (φ_tr⁻⁸ + φ_turb⁻⁸)^-1.5)^(1/12).
//
// For another flow curve, K and n are those of the tangent to τ - τ_y at the rate 8V/Dₕ.
// We have not read the standard; three public programs agree on these formulas. Others put a
// separate power-law index into a and b.
#pragma once

#include "friction/law.hpp"

namespace rheoduct::RHEODUCT_ISA::laws {

struct Api13d : TurbulentLaw {
  static constexpr const char* name = "api_13d";
  static constexpr bool kEveryRegime = true;

  static EveryRegime every_regime(const Bulk& bulk) {
    const double s = bulk.is_slot;
    const Sloped ln_rate = ln(8.0 * bulk.speed / bulk.diameter);
    const auto [viscous, slope] = bulk.curve.viscous_part(ln_rate.value);
    // A central difference, since a flow curve gives no second derivative. It is 0 for a mud.
    const Cases bend = bulk.curve.viscous_part(ln_rate.value + 1e-4).slope -
                       bulk.curve.viscous_part(ln_rate.value - 1e-4).slope;
    const Sloped n = clamp(Sloped{slope, bend * 5e3 * ln_rate.slope}, 1e-3, 2.0);
    const Sloped correction = (1 + s / 2) / (4 - s) * ((3 - s) + 1.0 / n);
    const Sloped stress =
        bulk.yield_stress * expo(n * scalar::log((4 - s) / (3 - s))) +
        growing<Sloped>(viscous, slope * ln_rate.slope) * expo(n * ln(correction));
    const Sloped re = 8.0 * bulk.density * square(bulk.speed) / stress, ln_re = ln(re);

    const Sloped critical = critical_re(n), log_n = ln(n) * (1 / kLn10);
    const Sloped transitional = 4 * kLn2 + ln_re - 2.0 * ln(critical);
    const Sloped turbulent = ln((log_n + 3.93) * 0.02) - (1.75 - log_n) * (1.0 / 7) * ln_re;
    const Sloped ln_fanning = blend(4 * kLn2 - ln_re, blend(transitional, turbulent, -8), 12);
    const Sloped progress = clamp((re - critical) * (1.0 / 800), 0.0, 1.0);
    // φ_turb is of Blasius's kind: beyond Re = 1e5 it falls ever further below Colebrook's.
    const Flags outside = ((n.value > 1 + 1e-9) & (progress.value > 0.0)) | (re.value > 1e5);
    return {4.0 * expo(ln_fanning), re, n, progress, outside};
  }

  static Sloped critical_re(const Sloped& n) { return 3470.0 - 1370.0 * n; }

 private:
  // ln (a^power + b^power)^(1/power), from ln a and ln b.
  static Sloped blend(const Sloped& ln_a, const Sloped& ln_b, double power) {
    const Sloped high = max(power * ln_a, power * ln_b), low = min(power * ln_a, power * ln_b);
    return (high + ln(1.0 + expo(low - high))) * (1 / power);
  }
};

}  // namespace rheoduct::RHEODUCT_ISA::laws
