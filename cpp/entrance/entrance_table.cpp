// The ufuncs behind the entrance lengths of rheoduct.entrance.
#include "entrance/length.hpp"
#include "friction/arguments.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

struct ShapeIntegral : Kernel {
  static constexpr char name[] = "shape_integral", checked_range[] = "β ≤ 0.9";
  static constexpr Argument arguments[] = {
      {"beta", {kSmallest, 2 - 0x1p-52, 0.25, "above 0 and below 2"}},
      {"rtol", {kSmallest, 1 - 0x1p-53, 0.1, "above 0 and below 1"}}};
  static constexpr int outputs = 2, registers = 1;
  static constexpr double nanoseconds = 3000;
  template <class V>
  static Results<V, 2> evaluate(Notes<V>& notes, V beta, V rtol) {
    const Quadrature<V> integral = shape_integral(beta, rtol);
    notes.outside(beta > 0.9);
    notes.unconverged(!integral.converged);
    return {{integral.value, integral.error}};
  }
};

struct TurbulentLength : Kernel {
  static constexpr char name[] = "turbulent_length";
  static constexpr const char* checked_range = kDeborahRange;
  static constexpr Argument arguments[] = {kReynolds, kDeborah};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V deborah) {
    notes.outside(outside_deborah_table(re, deborah));
    return turbulent_length(re, deborah);
  }
};

struct LaminarLength : Kernel {
  static constexpr char name[] = "laminar_length";
  static constexpr char checked_range[] =
      "Re ≤ 2100 for n = 1, otherwise Re ≤ 1000 and 0.4 ≤ n ≤ 1.5";
  static constexpr Argument arguments[] = {kReynolds, {"n", kPositive}};
  template <class V>
  static RHEODUCT_INLINE V evaluate(Notes<V>& notes, V re, V n) {
    notes.outside((re > select(n == 1.0, V(2100), 1000.0)) | (n < 0.4) | (n > 1.5));
    return laminar_length(re, n);
  }
};

}  // namespace

KernelTable entrance_table() { return table_of<ShapeIntegral, TurbulentLength, LaminarLength>(); }

}  // namespace rheoduct::RHEODUCT_ISA
