// The ufuncs that turn parameters into the variables of a series.
#include "runtime/elementary.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// At the shear rate 6 V/D_h the viscosity is η₀/(1 + T), with T = β 6^(1−n) (Lee 2009, eq. 1).
// Gives the linearity 1/√(1 + T), ln n, and that viscosity over Lee's η₀/(1 + β). The root
// stretches the end where the last Newtonian core vanishes as a fractional power.
struct LeeVariables : Kernel {
  static constexpr char name[] = "lee_variables";
  static constexpr Argument arguments[] = {{"n", kPositive},
                                           {"beta", {0, kInfinity, 1, "zero or positive"}}};
  static constexpr int outputs = 3, registers = 2;
  template <class V>
  static RHEODUCT_INLINE Results<V, 3> evaluate(Notes<V>&, V n, V beta) {
    constexpr double kLnRate = constant_log(6);
    const V slow = 1.0 / (1.0 + beta);
    const V viscosity = 1.0 / fma(1.0 - slow, exp((1.0 - n) * kLnRate), slow);
    return {{sqrt(min(slow * viscosity, 1.0)), log(n), viscosity}};
  }
};

// Several times as fast as NumPy's logarithm, where that has no vector code. Zero gives −1000.
struct FiniteLog : Kernel {
  static constexpr char name[] = "finite_log";
  static constexpr Argument arguments[] = {{"x", {0, kInfinity, 1, "zero or positive"}}};
  static constexpr int outputs = 1, registers = 2;
  template <class V>
  static RHEODUCT_INLINE Results<V, 1> evaluate(Notes<V>&, V x) {
    return {{clamp(log(x), -1000.0, 1000.0)}};
  }
};

}  // namespace

KernelTable variables_table() { return table_of<LeeVariables, FiniteLog>(); }

}  // namespace rheoduct::RHEODUCT_ISA
