// Sums over a triangle's quadrature points, one direction at a time (sum factorisation).
//
// With x = s (1 - y), each shape function is a(s) b(y), and the points form a grid in s and y. Its
// gradient is (D1, D2 + s D1), where D1 = a' b / (1 - y) and D2 = a b'. The vectors and matrices
// here are in terms of (D1, D2). `n` is the number of points in each direction.
#pragma once

#include <type_traits>

#include "duct/linearisation.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// out[i] = the sum over k of table[k * n + i] * item(k).
template <int n, class Item>
RHEODUCT_INLINE void combine(const double* table, int count, Item item, V* out) {
  V sum[n] = {};
  for (int k = 0; k < count; ++k, table += n) {
    const V factor = item(k);
    RHEODUCT_UNROLL(11)
    for (int i = 0; i < n; ++i) sum[i] = fma(table[i], factor, sum[i]);
  }
  RHEODUCT_UNROLL(11)
  for (int i = 0; i < n; ++i) out[i] = sum[i];
}

// The sum over i of a[i] * x[i] + b[i] * y[i].
template <int n>
RHEODUCT_INLINE V dot(const double* a, const V* x, const double* b, const V* y) {
  V first = a[0] * x[0], second = b[0] * y[0];
  RHEODUCT_UNROLL(11)
  for (int i = 1; i < n; ++i) first = fma(a[i], x[i], first), second = fma(b[i], y[i], second);
  return first + second;
}

// Calls store(point, its (D1, D2)) for a function with these coefficients.
template <int n, class Store>
void differentiate(const BasisTable& basis, const V* coefficients, Store store) {
  V first[kMaxGroups][n], second[kMaxGroups][n];
  for (int g = 0; g < basis.groups; ++g) {
    const int start = basis.starts[g], count = basis.starts[g + 1] - start;
    const auto coefficient = [&](int k) { return coefficients[basis.members[start + k]]; };
    combine<n>(basis.b_over + start * n, count, coefficient, first[g]);
    combine<n>(basis.b_slope + start * n, count, coefficient, second[g]);
  }
  for (int row = 0; row < n; ++row) {
    V d1[n], d2[n];
    combine<n>(basis.a_slope, basis.groups, [&](int g) { return first[g][row]; }, d1);
    combine<n>(basis.a, basis.groups, [&](int g) { return second[g][row]; }, d2);
    for (int i = 0; i < n; ++i) store(row * n + i, Pair{d1[i], d2[i]});
  }
}

// Calls store(function, the sum over the points of flux . its (D1, D2)).
template <int n, class Store>
void integrate(const BasisTable& basis, const Pair* flux, Store store) {
  for (int g = 0; g < basis.groups; ++g) {
    V first[n] = {}, second[n] = {};
    for (int i = 0; i < n; ++i) {
      const V slope = basis.a_slope[g * n + i];
      RHEODUCT_UNROLL(11)
      for (int row = 0; row < n; ++row) first[row] = fma(slope, flux[row * n + i].x, first[row]);
    }
    for (int i = 0; i < n; ++i) {
      const V value = basis.a[g * n + i];
      RHEODUCT_UNROLL(11)
      for (int row = 0; row < n; ++row) second[row] = fma(value, flux[row * n + i].y, second[row]);
    }
    for (int k = basis.starts[g]; k < basis.starts[g + 1]; ++k) {
      store(basis.members[k], dot<n>(basis.b_over + k * n, first, basis.b_slope + k * n, second));
    }
  }
}

// out[row] = the sum over i of a[i] * b[i] * that item of tangent[row * n + i].
template <int n, V Symmetric::* item>
RHEODUCT_INLINE void sum_rows(const double* a, const double* b, const Symmetric* tangent, V* out) {
  V sum[n] = {};
  for (int i = 0; i < n; ++i) {
    const V factor = a[i] * b[i];
    RHEODUCT_UNROLL(11)
    for (int row = 0; row < n; ++row) sum[row] = fma(factor, tangent[row * n + i].*item, sum[row]);
  }
  RHEODUCT_UNROLL(11)
  for (int row = 0; row < n; ++row) out[row] = sum[row];
}

// Fills the stiffness matrix of a system.
template <int n>
void stiffness(const BasisTable& basis, const Symmetric* tangent, V* system) {
  const int* place = basis.places;
  for (int h = 0; h < basis.groups; ++h) {
    for (int g = 0; g <= h; ++g) {
      const double *a_g = basis.a + g * n, *slope_g = basis.a_slope + g * n;
      const double *a_h = basis.a + h * n, *slope_h = basis.a_slope + h * n;
      V m11[n], m12[n], m21[n], m22[n];
      sum_rows<n, &Symmetric::xx>(slope_g, slope_h, tangent, m11);
      sum_rows<n, &Symmetric::xy>(slope_g, a_h, tangent, m12);
      sum_rows<n, &Symmetric::xy>(a_g, slope_h, tangent, m21);
      sum_rows<n, &Symmetric::yy>(a_g, a_h, tangent, m22);
      for (int j = basis.starts[h]; j < basis.starts[h + 1]; ++j) {
        const double *over = basis.b_over + j * n, *slope = basis.b_slope + j * n;
        V first[n], second[n];
        RHEODUCT_UNROLL(11)
        for (int row = 0; row < n; ++row) {
          first[row] = over[row] * m11[row] + slope[row] * m12[row];
          second[row] = over[row] * m21[row] + slope[row] * m22[row];
        }
        for (int i = basis.starts[g]; i < basis.starts[g + 1] && i <= j; ++i) {
          system[*place++] = dot<n>(basis.b_over + i * n, first, basis.b_slope + i * n, second);
        }
      }
    }
  }
}

// Calls function(an integral_constant of n).
template <int n = kMaxSide, class Function>
RHEODUCT_INLINE void with_side(const BasisTable& basis, Function function) {
  if (basis.side == n) return function(std::integral_constant<int, n>{});
  if constexpr (n > 3) with_side<n - 2>(basis, function);
}

}  // namespace
}  // namespace rheoduct::RHEODUCT_ISA
