// Kim and Ryu's power laws φ = α / Re^β, one for each Deborah number (their eq. 13 and Table 2).
#pragma once

#include "numerics/dual.hpp"
#include "runtime/notes.hpp"

namespace rheoduct::RHEODUCT_ISA {

constexpr int kLastDeborah = 10;  // Rows 0 to 10 are De itself; row 11 is De = ∞.
constexpr double kLeastDeborahRe = 5e3, kMostDeborahRe = 1e5;

struct DeborahTable {
  double alpha[16] = {0.0791, 0.0960, 0.0869, 0.0808, 0.0771, 0.0751,
                      0.0749, 0.0760, 0.0783, 0.0819, 0.0867, 0.42};
  double beta[16] = {0.25,  0.28,  0.282, 0.285, 0.290, 0.296,
                     0.304, 0.313, 0.323, 0.334, 0.346, 0.55};
  double ln_row[16] = {}, ln_alpha[16] = {}, ln_alpha_rise[16] = {}, beta_rise[16] = {};

  constexpr DeborahTable() {
    for (int row = 0; row <= kLastDeborah + 1; ++row) ln_alpha[row] = constant_log(alpha[row]);
    for (int row = 1; row <= kLastDeborah; ++row) ln_row[row] = constant_log(row);
    for (int row = 0; row <= kLastDeborah; ++row) {
      ln_alpha_rise[row] = ln_alpha[row + 1] - ln_alpha[row];
      beta_rise[row] = beta[row + 1] - beta[row];
    }
  }
};
constexpr DeborahTable kDeborahTable;

// V may be a Dual.
template <class V>
struct DeborahLaw {
  V ln_alpha, beta;

  // Between rows ln α and β are linear in De; above the last they are linear in 1/De.
  RHEODUCT_INLINE explicit DeborahLaw(V deborah) {
    const auto row = nearest(clamp(value_of(deborah) - 0.5, 0.0, kLastDeborah));
    V weight = deborah - row;
    if (const auto beyond = row == kLastDeborah; any(beyond)) {
      weight = select(beyond, 1.0 - kLastDeborah / deborah, weight);
    }
    ln_alpha =
        fma(weight, lookup(kDeborahTable.ln_alpha_rise, row), lookup(kDeborahTable.ln_alpha, row));
    beta = fma(weight, lookup(kDeborahTable.beta_rise, row), lookup(kDeborahTable.beta, row));
  }

  RHEODUCT_INLINE V ln_fanning(V ln_re) const { return fma(-beta, ln_re, ln_alpha); }
};

template <class V>
struct DeborahSolution {
  V ln_fanning;
  typename V::Flags beyond_table;
};

// Solves Deⁿ = C φ(Re, De): the Deborah number follows the wall's shear rate, and so its stress.
// For Re ≥ 2400 φ falls with De, so there is one root. Within a row of the table the equation is
// u + m exp(u) = c, where u is ln De, or -ln De above the last row.
template <class V>
RHEODUCT_INLINE DeborahSolution<V> solve_deborah(Notes<V>& notes, V ln_re, V ln_c, V n) {
  constexpr auto& table = kDeborahTable;
  ln_c = clamp(ln_c, -80.0, 150.0);
  V row = 0.0;
  RHEODUCT_UNROLL(10)
  for (int k = 1; k <= kLastDeborah; ++k) {
    row = select(fma(ln_re, table.beta[k], fma(n, table.ln_row[k], -table.ln_alpha[k])) <= ln_c, k,
                 row);
  }
  const auto beyond = row == kLastDeborah;
  const V fall = fma(lookup(table.beta_rise, row), ln_re, -lookup(table.ln_alpha_rise, row));
  const V at_row = fma(-lookup(table.beta, row), ln_re, lookup(table.ln_alpha, row));
  const V sum = fma(fall, select(beyond, -1.0, row), at_row) + ln_c;
  const V per_n = reciprocal(n);
  const V c = select(beyond, -sum, sum) * per_n,
          m = select(beyond, fall * kLastDeborah, fall) * per_n;

  const auto halley = [&](V u, V term) RHEODUCT_INLINE_LAMBDA {
    const V residual = u + term - c, slope = 1.0 + term;
    return residual * slope *
           rough_reciprocal(fma(min(0.5 * residual, 0.5 * slope), term, -square(slope)));
  };
  V u = min(c, select(beyond, -table.ln_row[kLastDeborah], lookup(table.ln_row, row + 1.0)));
  u = u + halley(u, m * rough_exp(max(u, -700.0)));
  u = u + halley(u, m * rough_exp(max(u, -700.0)));
  u = converge(notes, u, [&](V at) RHEODUCT_INLINE_LAMBDA {
    const V step = halley(at, m * exp(at));
    return Iterate<V>{at + step, abs(step) <= 1e-5};
  });
  return {fma(select(beyond, -u, u), n, -ln_c), beyond};
}

constexpr char kDeborahRange[] = "5e3 ≤ Re ≤ 1e5, De ≤ 10 or infinite";

template <class V>
RHEODUCT_INLINE typename V::Flags outside_deborah_table(V re, V deborah) {
  return (re < kLeastDeborahRe) | (re > kMostDeborahRe) |
         ((deborah > kLastDeborah) & (deborah < kInfinity));
}

}  // namespace rheoduct::RHEODUCT_ISA
