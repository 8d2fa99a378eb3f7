// Quick estimates from the tangent to a flow curve: to sort cases by, and to start iterations from.
#pragma once

#include "wall/fluid.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct Tangent {
  Cases ln_rate;
  ViscousPart<Cases> viscous;
  Cases stress, ln_stress, slope;

  RHEODUCT_INLINE Tangent(const LineFluid& fluid, const Cases& at)
      : ln_rate(at), viscous(fluid.curve.viscous_part(at)) {
    viscous.stress = clamp(viscous.stress, 1e-300, 1e300);
    stress = viscous.stress + fluid.yield_stress, ln_stress = rough_log(stress);
    slope = viscous.slope * viscous.stress * Rough::inverse(stress);
  }

  // Laminar flow, if this is the tangent at Γ. For a power law the formula is exact.
  RHEODUCT_INLINE Laminar<Cases> laminar(int power) const {
    const Cases per_slope = Rough::inverse(max(slope, 1e-30));
    const Cases gain = coarse_log((per_slope + power) * (1.0 / (power + 1)));
    return {fma(slope, gain, ln_stress), ln_rate, slope, ln_rate + gain};
  }

  // ln γ̇w in turbulent flow, where Γ and 8ρV² have these logarithms.
  RHEODUCT_INLINE Cases turbulent_rate(const LineFluid& fluid, const Cases& ln_nominal_rate,
                                       const Cases& ln_head, const Cases& roughness) const {
    const Cases n = clamp(max(slope, fluid.least_index), 0.2, 1.5);
    const Cases ln_re = ln_head - fma(n, ln_nominal_rate - ln_rate, ln_stress);
    const Cases wanted = rough_exp(clamp(ln_head, -650.0, 650.0)) *
                         (rough_dodge_metzner(ln_re, n, roughness) * (1.0 / 64));
    const Cases gain = (wanted - fluid.yield_stress) * Rough::inverse(viscous.stress);
    return fma(coarse_log(clamp(gain, 1e-3, 1e300)), Rough::inverse(max(viscous.slope, 0.15)),
               ln_rate);
  }

 private:
  // f within a few per cent for 0.2 ≤ n ≤ 1.4 and 4e3 ≤ Re ≤ 3e6, with Re on the tangent to the
  // flow curve. The viscous term is a fit to its value at the law's root.
  static RHEODUCT_INLINE Cases rough_dodge_metzner(const Cases& ln_re, const Cases& n,
                                                   const Cases& roughness) {
    const Cases per_n = Rough::inverse(n);
    const Cases ln_viscous = fma(fma(per_n, -0.3466, fma(n, 0.1957, -0.7475)), ln_re,
                                 fma(per_n, 2.2233, fma(n, -0.8207, 0.2775)));
    const Cases viscous = rough_exp(clamp(ln_viscous, -300.0, -2.0));
    const Cases root = coarse_log(fma(roughness, kRoughnessWeight, viscous));
    return 4 / square(kNewtonianSlope) * Rough::inverse(square(root));
  }
};

RHEODUCT_INLINE Cases rough_progress(const Laminar<Cases>& flow, const Cases& ln_head) {
  return transition_progress(ln_head - flow.ln_stress, coarse_log(critical_reynolds(flow.index)));
}

}  // namespace rheoduct::RHEODUCT_ISA
