// The ufuncs behind the developing flow and the injection of rheoduct.entrance.
#include "entrance/development.hpp"
#include "friction/arguments.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

struct Development : Kernel {
  static constexpr char name[] = "development";
  static constexpr const char* checked_range = kDeborahRange;
  static constexpr Argument arguments[] = {{"x_over_d", kNonNegative}, kReynolds, kDeborah};
  static constexpr int outputs = 3, registers = 1;
  static constexpr double nanoseconds = 150;
  template <class V>
  static Results<V, 3> evaluate(Notes<V>& notes, V x_over_d, V re, V deborah) {
    notes.outside(outside_deborah_table(re, deborah));
    return development(notes, x_over_d, re, deborah);
  }
};

// c = c_i Q_i / (Q_i + Q_s): Kim and Ryu's eq. 5.
struct MixedConcentration : Kernel {
  static constexpr char name[] = "mixed_concentration";
  static constexpr Argument arguments[] = {{"concentration", kNonNegative},
                                           {"injection_rate", kNonNegative, "m**3/s"},
                                           {"solvent_rate", kPositive, "m**3/s"}};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>&, V concentration, V injection, V solvent) {
    return concentration * (injection / (injection + solvent));
  }
};

}  // namespace

KernelTable development_table() { return table_of<Development, MixedConcentration>(); }

}  // namespace rheoduct::RHEODUCT_ISA
