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
template <class V>
class Polymeric {
 public:
  // `ln_departure_shift` moves the S at which the gain stops growing. Without `bounded`, M is
  // raised out of reach.
  RHEODUCT_INLINE Polymeric(V re, V ln_onset_re_tau, V slope_increment, V roughness,
                            V ln_departure_shift = 0.0, bool bounded = true)
      : offset_(bounded ? -kVirkOffset : 1e4),
        re_(max(re, kLeastRe)),
        ln_re_(log_normal(re_)),
        a_(roughness * kRoughnessWeight),
        b_(kColebrookConstant / re_),
        gain_slope_(slope_increment * (1 / kLn10)),
        ln_onset_(ln_onset_re_tau + 1.5 * kLn2) {
    const V ln_limit = min(ln_departure(roughness), 1e3);
    most_gain_ = gain_slope_ * max(ln_limit + ln_departure_shift - ln_onset_, 0.0);
    most_virk_ = fma(ln_limit, kVirkSlope, offset_);
  }

  RHEODUCT_INLINE PolymerFriction<V> solve(Notes<V>& notes) const {
    return finish(notes, step<Rough>(min(re_ * (1 / kVirkConstant), max(2.0 * ln_re_, 12.0))));
  }

  // In turbulent flow, where the solvent's f is known: Newton's first step from it is explicit.
  RHEODUCT_INLINE PolymerFriction<V> solve(Notes<V>& notes, V solvent) const {
    const V ln_y = fma(coarse_log(solvent), -0.5, kLn2), y = rough_exp(ln_y), ln_s = ln_re_ - ln_y;
    const V growing = gain_slope_ * (ln_s - ln_onset_) * Rough::inverse(y + gain_slope_ + 1.0);
    const V capped = most_gain_ * Rough::inverse(y + 1.0);
    const V asymptote = (fma(ln_s, kVirkSlope, offset_) - y) * Rough::inverse(y + kVirkSlope);
    return finish(notes, min(fma(y, clamp(min(growing, capped), 0.0, asymptote), y), most_virk_));
  }

  // Where V is a Dual: the `f` that solve() gave for its values, with its slope. A step from the
  // root goes nowhere, but has the root's slope.
  template <class Value>
  RHEODUCT_INLINE V with_slope(const Value& f) const {
    const Value y = 2.0 / sqrt(f);
    return growing<V>(f, -2.0 * step<Exact>(y).slope / y);
  }

 private:
  RHEODUCT_INLINE PolymerFriction<V> finish(Notes<V>& notes, V start) const {
    const V y = converge(notes, step<Rough>(start), [&](V at) RHEODUCT_INLINE_LAMBDA {
      const V next = step<Exact>(at);
      return Iterate<V>{next, abs(next - at) <= 3e-5 * at};
    });
    return {4.0 / square(y), re_ * a_ > y * (kDeparture * kRoughnessWeight)};
  }

  // Every branch of the law rises with S, so the root of their minimum is the minimum of their
  // roots. Taking a third-order step on each branch keeps that order at the kinks.
  template <class Math>
  RHEODUCT_INLINE V step(V y) const {
    const V ln_s = ln_re_ - Math::ln(y);
    const V argument = fma(b_, y, a_), smoothness = b_ * y * Math::inverse(argument);
    const V shortfall = fma(Math::ln(argument), -kNewtonianSlope, -y);
    const V slope = fma(smoothness, kNewtonianSlope, y);
    const V bend = kNewtonianSlope * square(smoothness);

    // The relative change of y, from a branch's residual and its first two derivatives.
    const auto change = [](V residual, V slope, V bend) RHEODUCT_INLINE_LAMBDA {
      const V per_slope = Math::inverse(slope), newton = residual * per_slope;
      return fma(0.5 * bend * per_slope * clamp(newton, -1.0, 1.0), newton, newton);
    };
    const V plain = change(shortfall, slope, bend);
    const V capped = change(shortfall + most_gain_, slope, bend);
    const V growing = change(fma(gain_slope_, ln_s - ln_onset_, shortfall), slope + gain_slope_,
                             bend + gain_slope_);
    const V asymptote = change(fma(ln_s, kVirkSlope, offset_) - y, y + kVirkSlope, kVirkSlope);
    const V least = min(max(plain, min(growing, capped)), asymptote);
    return min(fma(y, max(least, -0.9), y), most_virk_);
  }

  double offset_;
  V re_, ln_re_, a_, b_, gain_slope_, ln_onset_, most_gain_, most_virk_;
};

}  // namespace rheoduct::RHEODUCT_ISA
