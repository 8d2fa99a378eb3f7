// Functions of one variable, tabulated as a polynomial on each of many pieces.
#pragma once

#include "numerics/chebyshev.hpp"

namespace rheoduct::RHEODUCT_ISA {

// A view of numbers that another owns. Beyond its ends a function goes on along its tangent.
struct Piecewise {
  static constexpr int kTerms = Chebyshev::kTerms;

  int pieces;
  const double* edges;  // pieces + 1, rising
  // For each piece, the coefficients of 1, t, t², ..., with t from -1 to 1 across it.
  const double* coefficients;

  int terms = kTerms;

  template <class V>
  RHEODUCT_INLINE Dual<V> operator()(V x) const {
    constexpr int kLanes = V::kLanes;
    int piece[kLanes];
    const V inside = min(max(x, edges[0]), edges[pieces]);  // NaN becomes the first edge.
    double place[kLanes];
    inside.store(reinterpret_cast<char*>(place), sizeof(double));
    // Bisection without branches, all lanes in step.
    for (int k = 0; k < kLanes; ++k) piece[k] = 0;
    for (int span = pieces; span > 1; span -= span / 2) {
      for (int k = 0; k < kLanes; ++k) {
        piece[k] += (edges[piece[k] + span / 2] <= place[k]) * (span / 2);
      }
    }
    const auto edge = [&](int which) RHEODUCT_INLINE_LAMBDA {
      return V::pick(reinterpret_cast<const char*>(edges + which), sizeof(double), piece);
    };
    const V start = edge(0), scale = 2.0 / (edge(1) - start);
    const auto [value, slope] =
        polynomials(coefficients, terms, piece, fma(inside - start, scale, -1.0));
    return {fma(slope * scale, x - inside, value), slope * scale};
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
