// The elimination of a front, which is vectorised along its rows, not across triangles.
#pragma once

#include <cstdint>

#include "duct/kernels.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

using namespace duct;
using V = Vec<1>;

const V* lanes(const double* items) { return reinterpret_cast<const V*>(items); }
V* lanes(double* items) { return reinterpret_cast<V*>(items); }

// Subtracts from `rows` rows, starting at i, their multiples of `count` pivot rows. Whole vectors
// are updated, which spoils only entries below the diagonal and in the padding.
template <int rows>
void update_rows(double* front, std::int64_t stride, int i, const double* pivot_rows,
                 const double* multipliers, int count) {
  for (std::int64_t j = i / V::kLanes * V::kLanes; j < stride; j += V::kLanes) {
    V sum[rows];
    RHEODUCT_UNROLL(8)
    for (int r = 0; r < rows; ++r) sum[r] = *lanes(front + (i + r) * stride + j);
    for (int k = 0; k < count; ++k) {
      const V pivot = *lanes(pivot_rows + k * stride + j);
      RHEODUCT_UNROLL(8)
      for (int r = 0; r < rows; ++r) sum[r] = fma(multipliers[k * stride + i + r], pivot, sum[r]);
    }
    RHEODUCT_UNROLL(8)
    for (int r = 0; r < rows; ++r) *lanes(front + (i + r) * stride + j) = sum[r];
  }
}

void eliminate_front(double* front, int size, std::int64_t stride, int pivots,
                     double* multipliers) {
  for (int first = 0; first < pivots; first += kPanel) {
    const int last = first + kPanel < pivots ? first + kPanel : pivots;
    const double* panel = front + first * stride;
    for (int i = first; i < last; ++i) {
      update_rows<1>(front, stride, i, panel, multipliers, i - first);
      double* row = front + i * stride;
      const double reciprocal = 1 / row[i];
      for (std::int64_t j = i / V::kLanes * V::kLanes; j < stride; j += V::kLanes) {
        *lanes(multipliers + (i - first) * stride + j) = -reciprocal * *lanes(row + j);
      }
      row[i] = reciprocal;
    }
    int i = last;
    for (; i % kFrontPadding && i < size; ++i) {
      update_rows<1>(front, stride, i, panel, multipliers, last - first);
    }
    for (; i < size; i += kFrontPadding) {
      update_rows<kFrontPadding>(front, stride, i, panel, multipliers, last - first);
    }
  }
}

}  // namespace
}  // namespace rheoduct::RHEODUCT_ISA
