// Drag reduction from an onset. Y = 1/√φ and S = Re √φ, with φ Fanning's factor.
#pragma once

#include "friction/virk.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Colebrook's law plus a gain that starts at the onset, stops growing at departure, and is bounded
// by Virk's asymptote:
//
//   Y = min(M, N + δ max(0, log10(min(S, S_d) / S_o))),    S_o = √8 Re_τ at the onset,
//
// where N is Colebrook's Y and M the asymptote's. The slope increment δ is credited to Virk, whose
// paper we have not read; joining it to roughness is rheoduct's own.
//
// Every branch rises with S, so the root of their minimum is the minimum of their roots. Those of
// N and M are given, and only the branches with a gain are solved here.
template <class V>
class Polymeric {
 public:
  V f;
  typename V::Flags departed;

  // `ln_excess` is ln(Re / S_o), and `solvent` Colebrook's f. `ln_departure_shift` moves the S at
  // which the gain stops growing.
  RHEODUCT_INLINE Polymeric(Notes<V>& notes, V re, V ln_excess, V slope_increment, V roughness,
                            V solvent, const PolymerFriction<V>& asymptote,
                            V ln_departure_shift = 0.0)
      : a_(roughness * kRoughnessWeight),
        b_(quotient(kColebrookConstant, clamp(re, kLeastRe, 1e307))),
        gain_slope_(slope_increment * (1 / kLn10)) {
    const V ln_plain = fma(rough_log(min(solvent, 1e300)), -0.5, kLn2);
    plain_ = rough_exp(ln_plain), most_ = max(1.01 * asymptote.y, plain_);
    const V excess = clamp(ln_excess, -1e4, 1e4), gain = gain_slope_ * excess;
    V y = root(notes, gain_slope_, gain, fma(-gain_slope_, ln_plain, gain));

    const V rough_re = re * roughness;
    if (const auto stops = (rough_re > y * kDeparture) | (ln_departure_shift < 0.0); any(stops)) {
      const V span = excess + ln_departure_shift + min(kLnDeparture - log(rough_re), 1e4);
      const V most_gain = gain_slope_ * span;
      const V held = root(notes, 0.0, most_gain, most_gain);
      capped_ = stops & (held < y), y = select(capped_, held, y);
    }
    const V gained = 4.0 / square(y), least = min(gained, solvent);
    active_ = gained < solvent, on_asymptote_ = asymptote.f >= least;
    held_ = on_asymptote_ & asymptote.departed;
    f = max(least, asymptote.f);
    departed = rough_re * f * rough_re > square(2 * kDeparture);
  }

  // The slope of ln f, given those of ln Re, ln S_o, ln ε and the shift of departure.
  RHEODUCT_INLINE V log_slope(V of_re, V of_onset, V of_roughness, V of_shift) const {
    const V y = 2.0 / sqrt(f), viscous = b_ * y / fma(b_, y, a_);
    // dY = per_s d ln S + rest, with d ln S = d ln Re - dY / Y.
    V per_s = fma(viscous, kNewtonianSlope, select(active_ & !capped_, gain_slope_, 0.0));
    const V of_span = select(capped_, of_shift - of_roughness, 0.0) - of_onset;
    V rest = (viscous - 1.0) * kNewtonianSlope * of_roughness +
             select(active_, gain_slope_ * of_span, 0.0);
    per_s = select(held_, 0.0, select(on_asymptote_, kVirkSlope, per_s));
    rest = select(held_, -kVirkSlope * of_roughness, select(on_asymptote_, 0.0, rest));
    return -2.0 * fma(per_s, of_re, rest) / (y + per_s);
  }

 private:
  // Of Y = N + gain - g ln Y, held to just beyond the range that matters. At the solvent's root the
  // residual is known, so the first step takes no logarithm.
  RHEODUCT_INLINE V root(Notes<V>& notes, V g, V gain, V first_residual) const {
    const V start = step<Rough>(plain_, g, first_residual);
    return converge(notes, start, [&](V y) __attribute__((always_inline)) {
      const V newtonian = fma(log_normal(fma(b_, y, a_)), -kNewtonianSlope, -y);
      const V next = step<Exact>(y, g, newtonian + fma(-g, log_normal(y), gain));
      return Iterate<V>{next, abs(next - y) <= 1.5e-3 * y};
    });
  }

  // Y grows by the fraction t, where y t + k ln(1 + s t) + g ln(1 + t) is the residual, k is
  // Colebrook's slope and s = b y / (a + b y). Reverting that series gives a step of fifth order.
  template <class Math>
  RHEODUCT_INLINE V step(V y, V g, V residual) const {
    const V s = b_ * y * Math::inverse(fma(b_, y, a_));
    const V per_slope = Math::inverse(fma(s, kNewtonianSlope, y + g));
    const V of_gain = g * per_slope, of_wall = kNewtonianSlope * per_slope * square(s);
    const V second = 0.5 * (of_wall + of_gain), third = fma(of_wall, s, of_gain) * (1.0 / 3);
    const V fourth = fma(of_wall, square(s), of_gain) * 0.25, bend = fma(second, second, -third);
    const V newton = residual * per_slope, u = clamp(newton, -1.0, 1.0);
    const V series =
        fma(fma(fma(5.0 * second, bend, fourth), u, fma(second, second, bend)), u, second);
    return clamp(fma(y * newton, fma(series, u, 1.0), y), 0.99 * plain_, most_);
  }

  V a_, b_, gain_slope_;
  V plain_, most_;  // The solvent's Y, roughly, and a bound beyond the asymptote's.
  typename V::Flags active_, capped_{}, on_asymptote_, held_;
};

}  // namespace rheoduct::RHEODUCT_ISA
