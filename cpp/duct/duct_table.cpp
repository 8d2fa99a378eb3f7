// The ufunc that puts Lee's parameters in the duct solver's terms.
#include "duct/law.hpp"
#include "runtime/elementary.hpp"
#include "runtime/loop.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// Gives the law's log_time, and its reference viscosity over eta_0 / (1 + beta).
struct DuctLaw : Kernel {
  static constexpr char name[] = "duct_law";
  static constexpr Argument arguments[] = {{"n", kPositive},
                                           {"beta", {0, kInfinity, 1, "zero or positive"}}};
  static constexpr int outputs = 2, registers = 2;
  template <class V>
  static RHEODUCT_INLINE Results<V, 2> evaluate(Notes<V>&, V n, V beta) {
    constexpr double kLogRate = constant_log(duct::kReferenceRate);
    const V exponent = (1.0 - n) * kLogRate, slow = 1.0 / (1.0 + beta);
    return {{log(beta) + exponent, 1.0 / fma(1.0 - slow, exp(exponent), slow)}};
  }
};

}  // namespace

KernelTable duct_table() { return table_of<DuctLaw>(); }

}  // namespace rheoduct::RHEODUCT_ISA
