#include "line/guess.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kLn64 = 6 * kLn2;

RHEODUCT_INLINE Cases quick_ln(const Cases& x) { return rough_log(max(x, 1e-300)); }
RHEODUCT_INLINE Cases quick_exp(const Cases& x) { return rough_exp(clamp(x, -690.0, 690.0)); }

// One pipe, in an unknown u: V = V₀ e^u in a given bore, or V₀ e^2u in the bore e^-u.
template <bool sizing>
struct OnePipe {
  static constexpr double kOfSpeed = sizing ? 2 : 1, kOfNarrowness = sizing ? 1 : 0;

  Sketch sketch;
  Cases ln_room;    // ln of the energy over V₀²/2
  Cases roughness;  // Relative, at u = 0.

  struct Solution {
    Cases u, progress;
    Cases ln_f;
  };

  // For Re = exp(ln_re + ((2 - n) kOfSpeed - n kOfNarrowness) u).
  template <bool newtonian>
  RHEODUCT_INLINE Solution solve(const Cases& ln_re, const Cases& index, int steps) const {
    const Cases n = newtonian ? Cases(1.0) : index;
    const Cases of_re = (2.0 - n) * kOfSpeed - n * kOfNarrowness;
    Cases ln_critical = kLnCriticalRe, weight = 1.0, ln_constant = constant_log(kColebrookConstant);
    if constexpr (!newtonian) {
      const Cases root = rough_exp(-0.15 * rough_log(n)), fourth = square(square(root));
      weight = fourth * root, ln_constant = ln_constant * square(fourth);
      ln_critical = rough_log(critical_reynolds(n));
    }
    const Cases power = (2.0 - n) * weight, ln_diameters = quick_ln(sketch.diameters);

    // The lesser of the flows that a laminar and a typical turbulent friction factor would give.
    constexpr double kOfHead = 2 * kOfSpeed;
    const Cases typical = quick_ln(fma(sketch.diameters, fma(n, 0.02, 0.006), sketch.heads));
    Cases u = min((ln_room - ln_diameters - kLn64 + ln_re) / (kOfHead + kOfNarrowness - of_re),
                  (ln_room - typical) * (1 / (kOfHead + kOfNarrowness)));
    Cases ln_y = fma(n, -0.65, 3.2), ln_f, progress;  // Y = 1/√φ, by Dodge and Metzner's law.
    for (;;) {
      const Cases ln_own_re = fma(of_re, u, ln_re);
      progress = (ln_own_re - ln_critical) * (1 / kLnTransitionWidth);
      const Cases ln_law_re = max(ln_own_re, ln_critical + kLnTransitionWidth);
      const Cases narrowness = sizing ? quick_exp(u) : Cases(1.0);
      const Cases viscous = quick_exp(fma(power, ln_y, fma(-weight, ln_law_re, ln_constant)));
      const Cases sum = fma(min(roughness * narrowness, 0.5), kRoughnessWeight, viscous);
      const Cases y = rough_exp(ln_y) * (1 / kNewtonianSlope);
      const Cases per_slope = 1.0 / fma(power, viscous, y * sum);
      ln_y = clamp(ln_y - (y + rough_log(sum)) * sum * per_slope, 0.0, 6.0);
      const Flags turbulent = progress >= 1.0;
      const Cases of_y =
          (select(turbulent, viscous * weight * of_re, 0.0) - (sum - viscous) * kOfNarrowness) *
          per_slope;

      const Cases excess = max(fma(ln_y, -2.0, ln_law_re - 4 * kLn2), 0.0);
      const Cases share = clamp(progress, 0.0, 1.0);
      const Cases of_excess =
          select(turbulent, of_re, of_re * excess * (1 / kLnTransitionWidth)) - 2.0 * of_y * share;
      const Cases of_f = select((progress > 0.0) & (excess > 0.0), of_excess, 0.0) - of_re;
      const Cases per_re = quick_exp(-ln_own_re), gain = share * excess;
      const Cases pipe = 64.0 * per_re * quick_exp(gain) * sketch.diameters * narrowness;
      const Cases creeping = sketch.laminar * per_re, heads = pipe + creeping + sketch.heads;
      const Cases slope = fma(pipe, of_f + kOfNarrowness, fma(heads, kOfHead, -(creeping * of_re)));
      const Cases step =
          clamp((ln_room - fma(u, kOfHead, quick_ln(heads))) * heads / slope, -3.0, 3.0);
      u = u + step, ln_y = fma(of_y, step, ln_y);
      if (--steps == 0) {
        ln_f = fma(of_f, step, gain + kLn64 - ln_own_re);
        return {u, fma(step, of_re * (1 / kLnTransitionWidth), progress), ln_f};
      }
    }
  }

  // For a curve that is no power law, its tangent is moved to the stress of each solution in turn.
  Solution solve(const LineFluid& fluid, const Bore& like, const Cases& ln_speed,
                 const Cases& ln_rate_per_speed) const {
    const Cases ln_inertia = quick_ln(8.0 * fluid.density) + 2.0 * ln_speed;
    const Cases ln_nominal = ln_speed + ln_rate_per_speed;
    Solution solution{0.0, 0.0, -3.7};
    solution.u = (ln_room - quick_ln(fma(sketch.diameters, 0.025, sketch.heads))) *
                 (1 / (2 * kOfSpeed + kOfNarrowness));
    Cases ln_rate = fma(solution.u, kOfSpeed + kOfNarrowness, ln_nominal) + 0.5;
    MooneyIntegral integral;
    for (int round = 0; round < kRounds; ++round) {
      const MooneyIntegral::Point point = integral.at(
          fluid.curve, ln_rate, like.power, MooneyIntegral::Accuracy::kEstimate, !Flags{});
      const Cases n = clamp(point.remainder / ((1.0 - point.remainder) * like.power), 0.05, 1.9);
      const Cases ln_gamma = ln_rate + quick_ln(point.remainder * (1 + 1.0 / like.power));
      const Cases ln_re = ln_inertia - fma(n, ln_nominal - ln_gamma, point.ln_stress);
      solution = solve<false>(ln_re, n, 2);
      const Cases ln_laminar = fma(solution.u, kOfSpeed + kOfNarrowness, ln_nominal);
      const Cases ln_stress = fma(solution.u, 2 * kOfSpeed, ln_inertia) + solution.ln_f - kLn64;
      // Towards the wall's rate, but no further than the tangent can be trusted.
      const Cases to_laminar = (ln_laminar - ln_gamma) * n / max(point.slope, n);
      const Cases to_wall = (ln_stress - point.ln_stress) / max(point.slope, 0.3);
      ln_rate =
          clamp(ln_rate + select(solution.progress > 0.5, max(to_laminar, to_wall), to_laminar),
                -kMostLnRate, kMostLnRate);
    }
    return solution;
  }

  static constexpr int kRounds = 2;
};

// The sketches of all bores in heads of the one that loses most, and that bore's numbers.
struct Gathered {
  Sketch sketch;
  Cases per_area, per_diameter, roughness, re_factor, rate_per_speed;
};

RHEODUCT_INLINE Gathered gather(const Line& line, const Flags& backwards) {
  const auto of_bore = [&](int k) __attribute__((always_inline)) {
    const Bore& bore = line.bores[k];
    Gathered own{{},
                 bore.per_area,
                 bore.per_diameter,
                 bore.roughness() * bore.per_diameter,
                 bore.re_factor,
                 bore.rate_per_speed};
    line.visit_elements(k, [&](const auto& element) { element.sketch(own.sketch, backwards); });
    return own;
  };
  Gathered whole = of_bore(0);
  for (int k = 1; k < line.bore_count(); ++k) {
    const Gathered own = of_bore(k);
    const Cases ratio = square(own.per_area / whole.per_area);
    const Flags leads = own.sketch.diameters * ratio > whole.sketch.diameters;
    const Cases of_own = select(leads, 1.0, ratio), of_whole = select(leads, 1.0 / ratio, 1.0);
    for (Cases Sketch::* part : {&Sketch::diameters, &Sketch::laminar, &Sketch::heads}) {
      whole.sketch.*part = fma(own.sketch.*part, of_own, whole.sketch.*part * of_whole);
    }
    whole.sketch.per_flow_squared = whole.sketch.per_flow_squared + own.sketch.per_flow_squared;
    for (Cases Gathered::* part :
         {&Gathered::per_area, &Gathered::per_diameter, &Gathered::roughness, &Gathered::re_factor,
          &Gathered::rate_per_speed}) {
      whole.*part = select(leads, own.*part, whole.*part);
    }
  }
  if (line.accelerates()) {
    const Cases gained = line.acceleration() / square(whole.per_area);
    whole.sketch.heads = max(whole.sketch.heads + select(backwards, -gained, gained), 0.0);
  }
  return whole;
}

template <bool sizing>
RHEODUCT_INLINE Guess solve(const Line& line, const Gathered& whole, const Cases& energy,
                            const Cases& ln_speed) {
  const LineFluid& fluid = line.fluid;
  const OnePipe<sizing> pipe{whole.sketch, quick_ln(2.0 * energy) - 2.0 * ln_speed,
                             whole.roughness};
  typename OnePipe<sizing>::Solution solution{0.0, 0.0, 0.0};
  if (!fluid.power_law) {
    const Bore& like = line.bores[0];
    solution =
        pipe.solve(fluid, like, ln_speed, quick_ln(like.nominal_per_mean * whole.per_diameter));
  } else {
    const Cases ln_re = quick_ln(whole.re_factor) + ln_speed;
    const Flags newtonian = fluid.n == 1.0;
    if (any(newtonian)) solution = pipe.template solve<true>(ln_re, fluid.n, 3);
    if (!fluid.newtonian) {
      const Cases thinned = fma(1.0 - fluid.n, quick_ln(whole.rate_per_speed) + ln_speed, ln_re);
      const auto other = pipe.template solve<false>(thinned, max(fluid.n, kLeastLawIndex), 3);
      solution = !any(newtonian) ? other
                                 : decltype(other){select(newtonian, solution.u, other.u),
                                                   other.progress, other.ln_f};
    }
  }
  const Flags sound = abs(solution.u) < 1e3;
  return {select(sound, solution.u, 0.0), select(sound, solution.progress, 0.0)};
}

}  // namespace

Guess guess_flow(Line& line, const Cases& energy, const Flags& backwards) {
  Gathered whole = gather(line, backwards);
  whole.sketch.heads =
      fma(2.0 * whole.sketch.per_flow_squared, 1.0 / square(whole.per_area), whole.sketch.heads);
  const Guess guess = solve<false>(line, whole, energy, 0.0);
  return {guess.place - quick_ln(whole.per_area), guess.progress};
}

Guess guess_diameter(Line& line, const Cases& energy, const Cases& rate) {
  line.resize(1.0);
  const Gathered whole = gather(line, {});
  const Cases left = max(energy - whole.sketch.per_flow_squared * square(rate), 1e-6 * energy);
  return solve<true>(line, whole, left, quick_ln(rate * (4 / kPi)));
}

}  // namespace rheoduct::RHEODUCT_ISA
