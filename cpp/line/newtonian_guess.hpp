// One pipe with a Newtonian fluid, solved for its Reynolds number to a few parts in a million: near
// enough for one step of the exact sum to be the last. The unknown stays out of the logarithm.
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct NewtonianGuess {
  Cases re, per_growth;  // See Guess.
};

// The Re at which Re^h (f diameters Re^q + heads + laminar/Re) is `room`, where the relative
// roughness is `roughness` Re^q. A given bore has h = 2 and q = 0; a given flow has h = 4 and q
// = 1.
template <bool sizing>
RHEODUCT_INLINE NewtonianGuess newtonian_reynolds(const Sketch& sketch, const Cases& room,
                                                  const Cases& roughness) {
  constexpr double kOfHead = sizing ? 4 : 2, kOfNarrowness = sizing ? 1 : 0;
  constexpr double kViscous = kColebrookConstant * kNewtonianSlope;
  constexpr double kScale = 4 / (kNewtonianSlope * kNewtonianSlope);  // f = kScale / root²
  constexpr double kCriticalF = 64 / kCriticalRe;
  const auto narrowed = [](const auto& x, const auto& re) { return sizing ? x * re : x; };
  const auto head = [](const auto& re) { return sizing ? square(square(re)) : square(re); };
  const auto rough_term = [&](const Cases& re) {
    return min(narrowed(roughness, re), 0.5) * kRoughnessWeight;
  };
  const auto total = [&](const Cases& f, double re) {
    return fma(f, sketch.diameters * narrowed(1.0, re), fma(sketch.laminar, 1 / re, sketch.heads)) *
           head(re);
  };
  // Colebrook's law is root = -ln(a + b root). This is Newton's step on that.
  const auto refined = [](const Cases& root, const Cases& sum, const Cases& per_slope) {
    return root - (root + rough_log(sum)) * sum * per_slope;
  };

  const auto grown = [](const Cases& x) {
    return fma(x, fma(x, fma(x, 1.0 / 6, 0.5), 1.0), 1.0);
  };  // e^x

  // The regime follows from the losses at the two ends of transition.
  const Cases end_a = rough_term(kTurbulentRe);
  constexpr double kEndB = kViscous / kTurbulentRe;
  Cases end_root = -coarse_log(fma(crude_log(end_a + 4.37 * kEndB, -0.95), kEndB, end_a));
  const Cases end_sum = fma(end_root, kEndB, end_a);
  end_root = refined(end_root, end_sum, 1.0 / (end_sum + kEndB));
  const Cases end_f = kScale / square(end_root);
  const Cases at_start = total(kCriticalF, kCriticalRe), at_end = total(end_f, kTurbulentRe);
  const Flags laminar = room <= at_start, turbulent = room >= at_end;

  const Cases beyond_end = coarse_log(clamp(room / at_end, 1e-300, 1e300));
  // From the end of transition, for the lanes within it.
  const Cases ln_re =
      clamp(beyond_end * kLnTransitionWidth / coarse_log(at_end / at_start), -1.0, 0.0);
  Cases re = kTurbulentRe * rough_exp(ln_re), root;
  const Cases linear = fma(sketch.diameters, 64.0, sizing ? sketch.heads : sketch.laminar);
  if constexpr (sizing) {
    // A typical f gives the bore within a fifth, and the f of that bore within a few per cent.
    const Cases typical = fma(sketch.diameters, 0.025, sketch.heads * 2e-5);
    const Cases first = rough_exp(0.2 * coarse_log(clamp(room / typical, 1e-300, 1e300)));
    const Cases per_first = 1.0 / first, a = rough_term(first);
    root = -coarse_log(
        fma(kViscous * per_first, crude_log(fma(kViscous * 4.37, per_first, a), -0.95), a));
    const Cases pipe = kScale * sketch.diameters * first, local = sketch.heads * square(root);
    const Cases spent = (pipe + local) * head(first), scaled = room * square(root);
    const Cases half = (scaled - spent) / (scaled + spent);
    const Cases change =
        half * fma(square(half), 2.0 / 3, 2.0) * (pipe + local) / fma(pipe, 4.95, 4.0 * local);
    re = select(laminar, sqrt(sqrt(room / linear)), select(turbulent, first * grown(change), re));
  } else {
    // Re √f is nearly known, and with it the law is explicit.
    const Cases pipe = kScale * sketch.diameters;
    root = -coarse_log(fma(sqrt(fma(sketch.heads, 49.0, pipe) / room), kViscous, end_a));
    const Cases beneath = select(laminar, fma(4.0 * sketch.heads, room, square(linear)),
                                 fma(sketch.heads, square(root), pipe) * room);
    const Cases direct =
        select(laminar, 2.0, root) * room / (select(laminar, linear, 0.0) + sqrt(beneath));
    re = select(laminar | turbulent, direct, re);
  }
  root = select(turbulent, root, end_root);

  // Newton's step.
  const Cases per_re = 1.0 / re, a = rough_term(re),
              b = select(turbulent, kViscous * per_re, kEndB);
  const Cases sum = fma(b, root, a), per_slope = 1.0 / (sum + b);
  root = refined(root, sum, per_slope);
  const Cases per_root = 1.0 / root, law_f = kScale * square(per_root);
  const Cases of_root = (select(turbulent, b * root, 0.0) - kOfNarrowness * a) * per_slope;
  // For the lanes within transition, in the variable ln Re.
  const Sloped excess{rough_log(law_f * (kTurbulentRe / 64)), -2.0 * of_root * per_root};
  const Sloped progress = transition_progress(Sloped{ln_re, 1.0}, -kLnTransitionWidth);
  const Sloped gain = ln_gain(select(laminar, Sloped(0.0), progress), excess);
  const Cases f = select(turbulent, law_f, 64.0 * per_re * rough_exp(gain.value));
  const Cases of_f = select(turbulent, excess.slope, gain.slope - 1.0);
  const Cases pipe = f * narrowed(sketch.diameters, re), creeping = sketch.laminar * per_re;
  const Cases heads = pipe + creeping + sketch.heads, spent = heads * head(re);
  const Cases slope = fma(pipe, of_f + kOfNarrowness, fma(heads, kOfHead, -creeping));
  const Cases half = (room - spent) / (room + spent);
  const Cases per_growth = heads / slope;
  return {re * grown(half * fma(square(half), 2.0 / 3, 2.0) * per_growth), per_growth};
}

}  // namespace rheoduct::RHEODUCT_ISA
