// Interpolation at Chebyshev's nodes, and the polynomials that it gives, one for each lane.
#pragma once

#include "numerics/dual.hpp"
#include "numerics/gauss.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <int terms>
struct ChebyshevOf {
  static constexpr int kTerms = terms;

  double nodes[kTerms] = {};           // In [-1, 1].
  double powers[kTerms][kTerms] = {};  // The coefficients of each node's Lagrange polynomial.

  constexpr ChebyshevOf() {
    for (int j = 0; j < kTerms; ++j) nodes[j] = constant_cos(kPi * (j + 0.5) / kTerms);
    for (int j = 0; j < kTerms; ++j) {
      long double product[kTerms] = {1};
      for (int other = 0; other < kTerms; ++other) {
        const long double gap = static_cast<long double>(nodes[j]) - nodes[other];
        for (int k = kTerms - 1; other != j && k >= 0; --k) {
          product[k] = ((k > 0 ? product[k - 1] : 0) - nodes[other] * product[k]) / gap;
        }
      }
      for (int k = 0; k < kTerms; ++k) powers[j][k] = product[k];
    }
  }

  // From the values at the nodes to the coefficients of 1, t, t², ..., which may replace them.
  void to_powers(const double* values, double* coefficients) const {
    double sums[kTerms] = {values[0]};  // Taken out, so that its rounding is not amplified.
    for (int j = 1; j < kTerms; ++j) {
      for (int k = 0; k < kTerms; ++k) sums[k] += (values[j] - values[0]) * powers[j][k];
    }
    for (int k = 0; k < kTerms; ++k) coefficients[k] = sums[k];
  }
};
using Chebyshev = ChebyshevOf<12>;
constexpr Chebyshev kChebyshev;

// Lane k is polynomial number rows[k] of a table that has an even number of `terms` for each.
template <class V>
RHEODUCT_INLINE Dual<V> polynomials(const double* table, int terms, const int* rows, const V& t) {
  V value = 0.0, slope = 0.0;
#if defined(__AVX2__)
  // Pairs of coefficients from each row, transposed: a third of the work of picking each.
  for (int i = 0; i < V::kLanes / reg::kLanes; ++i, rows += reg::kLanes) {
    const double* row[reg::kLanes];
    for (int lane = 0; lane < reg::kLanes; ++lane) row[lane] = table + rows[lane] * terms;
    reg::Real sum{}, rise{};
    RHEODUCT_UNROLL(6)
    for (int term = terms - 2; term >= 0; term -= 2) {
      const auto [first, second] = reg::pairs(row, term);
      rise = reg::fma(rise, t.r[i], sum), sum = reg::fma(sum, t.r[i], second);
      rise = reg::fma(rise, t.r[i], sum), sum = reg::fma(sum, t.r[i], first);
    }
    value.r[i] = sum, slope.r[i] = rise;
  }
#else
  for (int term = terms - 1; term >= 0; --term) {
    slope = fma(slope, t, value);
    value = fma(value, t,
                V::pick(reinterpret_cast<const char*>(table + term), terms * sizeof(double), rows));
  }
#endif
  return {value, slope};
}

}  // namespace rheoduct::RHEODUCT_ISA
