// The descriptions of a drag reducer: what each makes of its base fluid's turbulent friction.
#pragma once

#include <variant>

#include "fluids/mooney.hpp"
#include "friction/deborah.hpp"
#include "friction/polymeric.hpp"
#include "friction/tung.hpp"

namespace rheoduct::RHEODUCT_ISA::polymers {

template <class T>
struct Turbulence {
  T re, roughness, speed;
  T base_f;
  T ln_re_gain;    // ln of that Re over the Re of laminar flow
  T ln_wall_rate;  // At a trial stress; for a power law, at the stress that f = 1 would give.
  Cases density;
  Cases rate_power;  // d ln γ̇w / d ln f for a power law, whose stress is not on trial; else 0.
  Flags newtonian;   // The base's law is Colebrook's.
  bool on_trial, wants_share;
};

// The least friction that a polymer is to give.
struct Asymptote {
  const bool is_tung;

  explicit Asymptote(const Record& from) : is_tung(from.says("asymptote", "tung")) {
    if (!is_tung && !from.says("asymptote", "virk")) from.refuse("asymptote");
  }

  // Virk's takes Re at the turbulent wall stress, and Tung's that of laminar flow.
  template <class T>
  RHEODUCT_NOINLINE PolymerFriction<T> at(Notes<Cases>& notes, const T& re, const T& roughness,
                                          const T& ln_re_gain) const {
    return is_tung ? tung(re * expo(-ln_re_gain), roughness) : virk(notes, re, roughness);
  }

  template <class T>
  PolymerFriction<T> at(Notes<Cases>& notes, const Turbulence<T>& flow) const {
    return at(notes, flow.re, flow.roughness, flow.ln_re_gain);
  }
};

template <class T>
struct Reduced {
  T f;
  T share;  // Of maximum drag reduction, if it is wanted.
  Flags outside;
};

struct Polymer {
  static constexpr bool kReadsWallRate = false;
  void update(CaseReader<Cases>&) {}
};

// The laws below start from a Newtonian solvent. A base with less friction than they give keeps it,
// and one with more than the solvent is reduced in proportion. So a dormant polymer is its base.
template <class T>
RHEODUCT_INLINE T on_base(const Turbulence<T>& flow, const T& f, const T& solvent) {
  if (all(flow.newtonian)) return f;
  return select(flow.newtonian, f, min(flow.base_f, f * max(flow.base_f / solvent, T(1.0))));
}

template <class T>
RHEODUCT_INLINE T share_of(const T& f, const T& solvent, const T& asymptote) {
  return clamp((solvent - f) / max(solvent - asymptote, 0.1 * solvent), T(0.0), T(1.0));
}

template <class T>
RHEODUCT_INLINE T solvent_friction(const Turbulence<T>& flow) {
  if (all(flow.newtonian)) return flow.base_f;
  return turbulent_colebrook(max(flow.re, T(kTurbulentRe)), flow.roughness);
}

struct None : Polymer {
  static constexpr const char* name = "none";
  explicit None(const Record&) {}

  template <class T>
  Reduced<T> reduce(Notes<Cases>&, const Turbulence<T>& flow, const Asymptote&) const {
    return {flow.base_f, 0.0, {}};
  }
};

// The asymptote itself.
struct Saturated : Polymer {
  static constexpr const char* name = "saturated";
  explicit Saturated(const Record&) {}

  template <class T>
  static Reduced<T> reduce(Notes<Cases>& notes, const Turbulence<T>& flow, const Asymptote& floor) {
    const auto [f, outside] = floor.at(notes, flow);
    return {select(flow.newtonian, f, min(f, flow.base_f)), 1.0, outside};
  }
};

// The law of polymeric.hpp, with its onset at a wall stress.
struct Onset : Polymer {
  static constexpr const char* name = "onset";
  Parameter<Cases> onset_stress, slope_increment;

  explicit Onset(const Record& from)
      : onset_stress(from, "onset_stress"), slope_increment(from, "slope_increment") {}
  void update(CaseReader<Cases>& reader) {
    RHEODUCT_ISA::update(reader, onset_stress, slope_increment);
  }

  template <class T>
  Reduced<T> reduce(Notes<Cases>& notes, const Turbulence<T>& flow, const Asymptote& floor) const {
    // Re_τ = (Re/V) √(τ/ρ) / 2, at the onset stress.
    const T ln_onset =
        fma(log(square(flow.re / flow.speed) * (onset_stress / flow.density)), 0.5, -kLn2);
    // The gain that is held beyond departure must not vary with a trial stress, or several stresses
    // could satisfy the law.
    const Polymeric<Cases> law(value_of(flow.re), value_of(ln_onset), slope_increment,
                               value_of(flow.roughness), value_of(flow.ln_re_gain), !floor.is_tung);
    const T solvent = solvent_friction(flow);
    auto [value, outside] = law.solve(notes, value_of(solvent));
    T f = value, share = 0.0;
    if constexpr (kHasSlope<T>) {
      f = Polymeric<T>(flow.re, ln_onset, static_cast<const Cases&>(slope_increment),
                       flow.roughness, flow.ln_re_gain, !floor.is_tung)
              .with_slope(value);
    }
    if (flow.wants_share || floor.is_tung) {
      const PolymerFriction<T> least = floor.at(notes, flow);
      if (floor.is_tung) {
        outside = outside | (least.outside & (value < value_of(least.f)));
        f = max(f, min(least.f, solvent));
      }
      share = share_of(f, solvent, least.f);
    }
    return {on_base(flow, f, solvent), share, outside};
  }
};

// Kim and Ryu's table (deborah.hpp) gives the share of the solvent's friction that is left, down
// to the asymptote. De = θ u*²/ν, with the viscosity at the wall: θ times the wall's shear rate.
struct Relaxation : Polymer {
  static constexpr const char* name = "relaxation";
  static constexpr bool kReadsWallRate = true;
  Parameter<Cases> time;
  Cases ln_time = 0.0;

  explicit Relaxation(const Record& from) : time(from, "relaxation_time") {}
  void update(CaseReader<Cases>& reader) {
    if (RHEODUCT_ISA::update(reader, time)) ln_time = ln(time);
  }

  template <class T>
  Reduced<T> reduce(Notes<Cases>& notes, const Turbulence<T>& flow, const Asymptote& floor) const {
    const T solvent = solvent_friction(flow), ln_re = ln(max(flow.re, T(2400.0)));
    const T asymptote = floor.at(notes, flow).f;
    const T least = min(asymptote, solvent);
    T ln_deborah = flow.ln_wall_rate + ln_time;
    if (!flow.on_trial) ln_deborah = settled(notes, flow, ln_deborah, ln_re, solvent, least);
    const T deborah = expo(ln_deborah), f = max(solvent * expo(ln_left(deborah, ln_re)), least);

    const Cases de = value_of(deborah), re = value_of(flow.re);
    const Flags beyond = (de > kLastDeborah) | (re < kLeastDeborahRe) | (re > kMostDeborahRe);
    return {on_base(flow, f, solvent), flow.wants_share ? share_of(f, solvent, asymptote) : T(0.0),
            (beyond & (time > 0.0)) | (value_of(flow.roughness) > kRoughestChecked)};
  }

 private:
  // ln φ(Re, De) / φ(Re, 0)
  template <class T>
  static T ln_left(const T& deborah, const T& ln_re) {
    constexpr auto& table = kDeborahTable;
    const DeborahLaw<T> law(deborah);
    return (law.ln_alpha - table.ln_alpha[0]) - (law.beta - table.beta[0]) * ln_re;
  }

  // ln De of a power law, at the stress that this De itself leaves.
  template <class T>
  static T settled(Notes<Cases>& notes, const Turbulence<T>& flow, const T& ln_deborah_at_1,
                   const T& ln_re, const T& solvent, const T& least) {
    constexpr auto& table = kDeborahTable;
    const T dormant = max(solvent, flow.base_f), ln_dormant = ln(dormant);
    const Cases n = 1.0 / flow.rate_power, re = value_of(ln_re);
    const Cases ln_scale = value_of(ln_dormant) - fma(re, -table.beta[0], table.ln_alpha[0]);
    const Cases ln_c = fma(n, value_of(ln_deborah_at_1), ln_scale);
    const auto equation = [&](const T& ln_f, const T& dormant_f, const T& at_1, const T& at_re) {
      return ln_f - dormant_f - ln_left(expo(at_1 + flow.rate_power * ln_f), at_re);
    };
    T ln_f = implicit(solve_deborah(notes, re, ln_c, n).ln_fanning + ln_scale, equation, ln_dormant,
                      ln_deborah_at_1, ln_re);
    const T ln_least = ln(least * dormant / solvent);
    ln_f = max(ln_f, ln_least);
    if (!all(flow.newtonian)) ln_f = select(flow.newtonian, ln_f, min(ln_f, ln(flow.base_f)));
    return ln_deborah_at_1 + flow.rate_power * ln_f;
  }
};

// A dose is no law of its own: the line mixes its base and Saturated (see line/dose.hpp).
using AnyPolymer = std::variant<None, Saturated, Onset, Relaxation>;

}  // namespace rheoduct::RHEODUCT_ISA::polymers
