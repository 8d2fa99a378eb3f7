#include "line/guess.hpp"

#include "line/newtonian_guess.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kLn64 = 6 * kLn2;

RHEODUCT_INLINE Cases quick_ln(const Cases& x) { return rough_log(max(x, 1e-300)); }

// One pipe, in an unknown u: V = V₀ e^u in a given bore, or V₀ e^2u in the bore e^-u.
template <bool sizing>
struct OnePipe {
  static constexpr double kOfSpeed = sizing ? 2 : 1, kOfNarrowness = sizing ? 1 : 0;

  Sketch sketch;
  Cases ln_room;    // ln of the energy over V₀²/2
  Cases roughness;  // Relative, at u = 0.

  struct Solution {
    Cases u, progress;
    Cases ln_f, per_growth;
  };

  // For Re = exp(ln_re + ((2 - n) kOfSpeed - n kOfNarrowness) u). `Math` is that of the last step.
  template <class Math>
  Solution solve(const Cases& ln_re, const Cases& n, int rough_steps) const {
    const Law law{ln_re,
                  (2.0 - n) * kOfSpeed - n * kOfNarrowness,
                  Math::ln(critical_reynolds(n)),
                  {n, kLnColebrookConstant, Math{}}};

    // The lesser of the flows that a laminar and a typical turbulent friction factor would give.
    const Cases typical = quick_ln(fma(sketch.diameters, fma(n, 0.02, 0.006), sketch.heads));
    Solution solution{min((ln_room - quick_ln(sketch.diameters) - kLn64 + ln_re) /
                              (kOfHead + kOfNarrowness - law.of_re),
                          (ln_room - typical) * (1 / (kOfHead + kOfNarrowness))),
                      0.0, 0.0, 0.0};
    Cases ln_y = fma(n, -0.65, 3.2);
    for (int k = 0; k < rough_steps; ++k) step<Rough>(law, solution, ln_y);
    step<Math>(law, solution, ln_y);
    return solution;
  }

  static constexpr double kOfHead = 2 * kOfSpeed;

  struct Law {
    Cases ln_re, of_re, ln_critical;
    DodgeMetznerEquation<Cases> turbulent;
  };

  // Newton's step on the law and the loss together.
  template <class Math>
  RHEODUCT_NOINLINE void step(const Law& law, Solution& solution, Cases& ln_y) const {
    const auto exponential = [](const Cases& x) {
      return Math::exponential(clamp(x, -690.0, 690.0));
    };
    const Cases &u = solution.u, &of_re = law.of_re, ln_re = fma(of_re, u, law.ln_re);
    const Sloped progress = transition_progress(Sloped{ln_re, of_re}, law.ln_critical);
    const Cases ln_law_re = max(ln_re, law.ln_critical + kLnTransitionWidth);
    const Cases narrowness = sizing ? exponential(u) : Cases(1.0), per_re = exponential(-ln_re);
    const Cases viscous = exponential(law.turbulent.ln_viscous(ln_law_re, ln_y));
    const Cases sum = fma(min(roughness * narrowness, 0.5), kRoughnessWeight, viscous);
    const Cases y = Math::exponential(ln_y) * (1 / kNewtonianSlope);
    const Cases per_slope = 1.0 / fma(law.turbulent.power, viscous, y * sum);
    ln_y = clamp(ln_y - (y + Math::ln(sum)) * sum * per_slope, 0.0, 6.0);
    const Cases of_law_re = select(progress.value >= 1.0, of_re, 0.0);
    const Cases of_y =
        (viscous * law.turbulent.weight * of_law_re - (sum - viscous) * kOfNarrowness) * per_slope;

    const Sloped excess = Sloped{ln_law_re - 4 * kLn2, of_law_re} - 2.0 * Sloped{ln_y, of_y};
    const Sloped gain = ln_gain(progress, excess);
    const Cases of_f = gain.slope - of_re;
    const Cases pipe = 64.0 * per_re * exponential(gain.value) * sketch.diameters * narrowness;
    const Cases creeping = sketch.laminar * per_re, heads = pipe + creeping + sketch.heads;
    const Cases slope = fma(pipe, of_f + kOfNarrowness, fma(heads, kOfHead, -(creeping * of_re)));
    const Cases shortfall = ln_room - fma(u, kOfHead, Math::ln(max(heads, 1e-300)));
    const Cases per_growth = heads / slope, change = clamp(shortfall * per_growth, -3.0, 3.0);
    ln_y = clamp(fma(of_y, change, ln_y), 0.0, 6.0);
    solution = {u + change, progress.after(change), fma(of_f, change, gain.value + kLn64 - ln_re),
                per_growth};
  }

  // For a curve that is no power law, its tangent is moved to the stress of each solution in turn.
  Solution solve(const LineFluid& fluid, const Bore& like, const Cases& ln_speed,
                 const Cases& ln_rate_per_speed) const {
    const Cases ln_inertia = quick_ln(8.0 * fluid.density) + 2.0 * ln_speed;
    const Cases ln_nominal = ln_speed + ln_rate_per_speed;
    Solution solution{0.0, 0.0, -3.7, 0.0};
    solution.u = (ln_room - quick_ln(fma(sketch.diameters, 0.025, sketch.heads))) *
                 (1 / (2 * kOfSpeed + kOfNarrowness));
    Cases ln_rate = fma(solution.u, kOfSpeed + kOfNarrowness, ln_nominal) + 0.5;
    MooneyIntegral integral;
    for (int round = 0; round < kRounds; ++round) {
      const MooneyIntegral::Point point =
          integral.at(fluid.curve, ln_rate, like.power, MooneyIntegral::Accuracy::kSlope, !Flags{});
      const Cases n = clamp(point.remainder / ((1.0 - point.remainder) * like.power), 0.05, 1.9);
      const Cases ln_gamma = ln_rate + point.ln_rate_ratio;
      const Cases ln_re = ln_inertia - fma(n, ln_nominal - ln_gamma, point.ln_stress);
      solution = solve<Rough>(ln_re, n, 1);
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
  const auto of_bore = [&](int k) RHEODUCT_INLINE_LAMBDA {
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

// At u = 0 the speed is `speed`. The result is ln(`scale` e^u).
template <bool sizing>
RHEODUCT_INLINE Guess solve(const Line& line, const Gathered& whole, const Cases& energy,
                            const Cases& speed, const Cases& scale) {
  const LineFluid& fluid = line.fluid;
  const Cases room = 2.0 * energy / square(speed), re = whole.re_factor * speed;
  Guess guess{0.0, 0.0};
  if (!fluid.newtonian) {
    const Cases ln_speed = sizing ? ln(speed) : Cases(0.0);
    const OnePipe<sizing> pipe{whole.sketch, ln(room), whole.roughness};
    const Bore& like = line.bores[0];
    const auto solution = fluid.power_law
                              ? pipe.template solve<Exact>(
                                    fma(1.0 - fluid.n, ln(whole.rate_per_speed * speed), ln(re)),
                                    max(fluid.n, kLeastLawIndex), 2)
                              : pipe.solve(fluid, like, ln_speed,
                                           quick_ln(like.nominal_per_mean * whole.per_diameter));
    guess = {sizing ? solution.u : solution.u + ln(scale), solution.progress, solution.per_growth};
  }
  if (const Flags newtonian = fluid.n == 1.0; fluid.power_law && any(newtonian)) {
    const Cases per_re = 1.0 / re;
    Sketch sketch = whole.sketch;
    if (sizing) sketch.diameters = sketch.diameters * per_re;
    const auto [found, per_growth] =
        newtonian_reynolds<sizing>(sketch, room * (sizing ? square(square(re)) : square(re)),
                                   sizing ? whole.roughness * per_re : whole.roughness);
    guess.place = select(newtonian & (found > 0.0), ln(found * per_re * scale), guess.place);
    guess.per_growth = select(newtonian, per_growth, guess.per_growth);
    if (!fluid.direct) guess.progress = transition_progress(ln(found), kLnCriticalRe);
  }
  const Flags sound = abs(guess.place) < 700.0;
  return {select(sound, guess.place, 0.0), select(sound, guess.progress, 0.0), guess.per_growth};
}

// Newton's step on the sketch, with the pumps' own curves in place of their parabolas.
Cases step_onto_curves(const Line& line, const Cases& energy, const Guess& guess) {
  const Sloped rate = expo(Sloped{guess.place, 1.0});
  Sloped missed = 0.0;
  for (int k = 0; k < line.bore_count(); ++k) {
    line.visit_elements(k, [&](const auto& element) { element.add_unsketched(missed, rate); });
  }
  const Cases spent = energy + missed.value, slope = energy / guess.per_growth + missed.slope;
  const Cases step = -2.0 * missed.value / (spent + energy) * (spent / slope);
  return select((spent > 0.0) & (slope > 0.0) & (abs(step) < 1.0), step, 0.0);
}

}  // namespace

Guess guess_flow(Line& line, const Cases& energy, const Flags& backwards) {
  Gathered whole = gather(line, backwards);
  const Cases area = 1.0 / whole.per_area;
  whole.sketch.heads = fma(2.0 * whole.sketch.per_flow_squared, square(area), whole.sketch.heads);
  Guess guess = solve<false>(line, whole, energy, 1.0, area);
  if (line.has_pump) guess.place = guess.place + step_onto_curves(line, energy, guess);
  return guess;
}

Guess guess_diameter(Line& line, const Cases& energy, const Cases& rate) {
  line.resize(1.0);
  const Gathered whole = gather(line, {});
  const Cases left = max(energy - whole.sketch.per_flow_squared * square(rate), 1e-6 * energy);
  return solve<true>(line, whole, left, rate * (4 / kPi), 1.0);
}

}  // namespace rheoduct::RHEODUCT_ISA
