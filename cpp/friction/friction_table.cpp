// The ufuncs behind rheoduct.friction.
#include "friction/arguments.hpp"
#include "friction/darcy.hpp"
#include "friction/deborah.hpp"
#include "friction/polymeric.hpp"
#include "friction/seyer_metzner.hpp"
#include "friction/tung.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr char kPolymerRange[] =
    "Re ≥ 4000, and roughness within the sublayer; beyond it real friction may be higher";

// Hagen and Poiseuille's law, f = 64/Re.
struct Laminar : Kernel {
  static constexpr char name[] = "laminar";
  static constexpr Argument arguments[] = {kReynolds};
  static constexpr double nanoseconds = 1;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V re) {
    return 64.0 / re;
  }
};

struct Prandtl : Kernel {
  static constexpr char name[] = "prandtl", checked_range[] = "Re ≥ 4000";
  static constexpr Argument arguments[] = {kReynolds};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re) {
    notes.outside(re < kTurbulentRe);
    return colebrook<V>(notes, re, 0.0, kPrandtlConstant);
  }
  static constexpr Interval usual[] = {{kTurbulentRe, kHuge}};
  template <class V>
  static RHEODUCT_INLINE V evaluate_usual(V re) {
    return turbulent_colebrook<V>(re, 0.0, kPrandtlConstant);
  }
  template <class V>
  struct Stages : ColebrookStages<V> {
    RHEODUCT_INLINE void start(V re) { ColebrookStages<V>::start(re, 0.0, kPrandtlConstant); }
  };
};

struct FullyRough : Kernel {
  static constexpr char name[] = "fully_rough", checked_range[] = "0 < ε ≤ 0.05";
  static constexpr Argument arguments[] = {kRoughness};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V roughness) {
    notes.outside((roughness > kRoughestChecked) | (roughness == 0.0));
    return fully_rough(roughness);
  }
};

struct Colebrook : Kernel {
  static constexpr char name[] = "colebrook", checked_range[] = "Re ≥ 4000, ε ≤ 0.05";
  static constexpr Argument arguments[] = {kReynolds, kRoughness};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V roughness) {
    notes.outside((re < kTurbulentRe) | (roughness > kRoughestChecked));
    return colebrook(notes, re, roughness, kColebrookConstant);
  }
  static constexpr Interval usual[] = {{kTurbulentRe, kHuge}, {0, kRoughestChecked}};
  template <class V>
  static RHEODUCT_INLINE V evaluate_usual(V re, V roughness) {
    return turbulent_colebrook(re, roughness);
  }
  template <class V>
  using Stages = ColebrookStages<V>;
};

struct Virk : Kernel {
  static constexpr char name[] = "virk";
  static constexpr const char* checked_range = kPolymerRange;
  static constexpr Argument arguments[] = {kReynolds, kRoughness};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V roughness) {
    const auto [f, departed] = virk(notes, re, roughness);
    notes.outside((re < kTurbulentRe) | departed);
    return f;
  }
};

struct Tung : Kernel {
  static constexpr char name[] = "tung", checked_range[] = "Re ≤ 2.5e4";
  static constexpr Argument arguments[] = {kReynolds};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re) {
    const auto [f, outside] = tung<V>(re, 0.0);
    notes.outside(outside);
    return f;
  }
};

struct PolymericLaw : Kernel {
  static constexpr char name[] = "polymeric";
  static constexpr const char* checked_range = kPolymerRange;
  static constexpr Argument arguments[] = {
      kReynolds, {"onset_re_tau", kPositive}, {"slope_increment", kNonNegative}, kRoughness};
  static constexpr double nanoseconds = 10;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V onset, V increment, V roughness) {
    const auto [f, departed] = Polymeric<V>(re, log(onset), increment, roughness).solve(notes);
    notes.outside((re < kTurbulentRe) | departed);
    return f;
  }
};

struct DodgeMetznerLaw : Kernel {
  static constexpr char name[] = "dodge_metzner", checked_range[] = "Re ≥ 4000, 0.36 ≤ n ≤ 1";
  static constexpr Argument arguments[] = {kReynolds, kTurbulentIndex, kRoughness};
  static constexpr double nanoseconds = 10;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V n, V roughness) {
    notes.outside((re < kTurbulentRe) | (n < kLeastCheckedIndex) | (n > 1.0));
    return dodge_metzner(notes, log(re), n, roughness, 0.1 * kLn10);
  }
};

struct SeyerMetznerLaw : Kernel {
  static constexpr char name[] = "seyer_metzner", checked_range[] = "2e4 ≤ Re ≤ 1e5, De ≤ 10";
  static constexpr Argument arguments[] = {kReynolds, {"deborah", kNonNegative}};
  static constexpr double nanoseconds = 10;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V deborah) {
    notes.outside((re < 2e4) | (re > 1e5) | (deborah > 10.0));
    return SeyerMetzner<V>::solve(notes, re, deborah);
  }
};

struct DeborahFit : Kernel {
  static constexpr char name[] = "deborah_fit";
  static constexpr const char* checked_range = kDeborahRange;
  static constexpr Argument arguments[] = {kReynolds, kDeborah};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V deborah) {
    notes.outside(outside_deborah_table(re, deborah));
    return 4.0 * exp(DeborahLaw<V>(deborah).ln_fanning(log(re)));
  }
};

struct Darcy : Kernel {
  static constexpr char name[] = "darcy";
  static constexpr char checked_range[] = "ε ≤ 0.05 and 0.36 ≤ n ≤ 1 beyond laminar flow";
  static constexpr Argument arguments[] = {kReynolds, kRoughness, kTurbulentIndex};
  static constexpr double nanoseconds = 5;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V roughness, V n) {
    if (const auto unchecked = outside_darcy_range(roughness, n); any(unchecked)) {
      notes.outside(unchecked & (re > critical_reynolds(n)));
    }
    return darcy(notes, re, roughness, n);
  }
  static constexpr Interval usual[] = {{kSmallest, kHuge}, {0, kRoughestChecked}, {1, 1}};
  template <class V>
  static RHEODUCT_INLINE V evaluate_usual(V re, V roughness, V) {
    if (all(re <= kCriticalRe)) return 64.0 / re;
    return Transition<V>().join(re, turbulent_colebrook(max(re, kTurbulentRe), roughness));
  }
  template <class V>
  using Stages = NewtonianDarcyStages<V>;
};

struct CriticalReynolds : Kernel {
  static constexpr char name[] = "critical_reynolds";
  static constexpr Argument arguments[] = {{"n", kPositive}};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V n) {
    return critical_reynolds(min(n, 1e100));
  }
};

struct DepartureReynolds : Kernel {
  static constexpr char name[] = "departure_reynolds";
  static constexpr Argument arguments[] = {kRoughness};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V roughness) {
    return departure_reynolds(roughness);
  }
};

struct DragReduction : Kernel {
  static constexpr char name[] = "drag_reduction";
  static constexpr Argument arguments[] = {{"f", kNonNegative}, {"f_solvent", kPositive}};
  static constexpr double nanoseconds = 1;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V f, V f_solvent) {
    return (f_solvent - f) / f_solvent;
  }
};

struct ToFanning : Kernel {
  static constexpr char name[] = "to_fanning";
  static constexpr Argument arguments[] = {{"f", kNonNegative}};
  static constexpr double nanoseconds = 1;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V f) {
    return 0.25 * f;
  }
};

struct FromFanning : Kernel {
  static constexpr char name[] = "from_fanning";
  static constexpr Argument arguments[] = {{"f", kNonNegative}};
  static constexpr double nanoseconds = 1;
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V f) {
    return 4.0 * f;
  }
};

}  // namespace

KernelTable friction_table() {
  return table_of<Laminar, Prandtl, FullyRough, Colebrook, Virk, Tung, PolymericLaw,
                  DodgeMetznerLaw, SeyerMetznerLaw, DeborahFit, Darcy, CriticalReynolds,
                  DepartureReynolds, DragReduction, ToFanning, FromFanning>();
}

}  // namespace rheoduct::RHEODUCT_ISA
