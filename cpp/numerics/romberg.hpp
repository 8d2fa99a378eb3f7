// Romberg integration over [0, 1], one integral in each lane.
#pragma once

#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
struct Quadrature {
  V value, error;
  typename V::Flags converged;
};

// `integrand` maps a double to a V. The error estimate is the last change along the diagonal of the
// tableau. Two entries can agree by chance, so a share of the change before it counts too.
template <class V, class Integrand>
Quadrature<V> romberg(Integrand integrand, V rtol) {
  constexpr int kFirstTrusted = 5, kLastLevel = 13;
  constexpr double kRounding = 8e-16;
  V row[kLastLevel + 1];
  row[0] = 0.5 * (integrand(0.0) + integrand(1.0));
  Quadrature<V> result{row[0], 0.0, {}};
  V previous_change = 0.0;

  for (int level = 1; level <= kLastLevel && !all(result.converged); ++level) {
    const double width = 1.0 / (1 << level);
    V sum = 0.0, lost = 0.0;  // Kahan's summation
    for (int node = 1; node < 1 << level; node += 2) {
      const V term = integrand(node * width) - lost, total = sum + term;
      lost = (total - sum) - term;
      sum = total;
    }
    const V previous = row[level - 1];
    V entry = fma(sum, width, 0.5 * row[0]);
    for (int column = 0; column < level; ++column) {
      const V coarser = row[column];
      row[column] = entry;
      entry = fma(entry - coarser, 1.0 / ((4 << 2 * column) - 1), entry);
    }
    row[level] = entry;

    const V change = abs(entry - previous);
    const V error = max(max(change, previous_change * (1.0 / 256)), kRounding * abs(entry));
    previous_change = change;
    result.value = select(result.converged, result.value, entry);
    result.error = select(result.converged, result.error, error);
    if (level >= kFirstTrusted) result.converged = result.converged | (error <= rtol * abs(entry));
  }
  return result;
}

}  // namespace rheoduct::RHEODUCT_ISA
