// The assembly and elimination of a front, which are vectorised along its rows, not across
// triangles.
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

V load(const double* items) {
  return V::load(reinterpret_cast<const char*>(items), sizeof(double));
}

// The column at which the vector that holds this one begins.
std::int64_t aligned(std::int64_t column) { return column & -std::int64_t{V::kLanes}; }

void clear(const Front& front) {
  const std::int64_t stride = front.stride, size = front.size;
  double* const entries = front.entries;
  // Down the columns of each band of rows, or the compiler would call memset for each short row.
  for (std::int64_t top = 0; top < size; top += kPanel) {
    const std::int64_t last = top + kPanel < size ? top + kPanel : size;
    for (std::int64_t j = top; j < stride; j += V::kLanes) {
      const std::int64_t bottom = j + V::kLanes < last ? j + V::kLanes : last;
      RHEODUCT_UNROLL(4)
      for (std::int64_t i = top; i < bottom; ++i) *lanes(entries + i * stride + j) = 0;
    }
  }
}

// `packed` is one lane of a packed matrix, with `edge` unknowns on each edge.
template <int edge>
void add_blocks(const double* packed, const int* blocks, const Front& front) {
  constexpr int starts[] = {
      0, 1, 2, 3, 3 + edge, 3 + 2 * edge, 3 + 3 * edge, 3 + 3 * edge + kLoads};
  const std::int64_t stride = front.stride;
  RHEODUCT_UNROLL(7)
  for (int a = 0; a < kTriangleBlocks; ++a) {
    if (blocks[a] < 0) continue;
    RHEODUCT_UNROLL(7)
    for (int b = a; b < kTriangleBlocks; ++b) {
      if (blocks[b] < 0) continue;
      // A block that would fall below the diagonal is transposed.
      const std::int64_t down = blocks[a] <= blocks[b] ? stride : 1, across = stride + 1 - down;
      double* to = front.entries + blocks[a] * down + blocks[b] * across;
      for (int i = starts[a]; i < starts[a + 1]; ++i, to += down) {
        const double* from = packed + row_start(starts[kTriangleBlocks], i) * V::kLanes;
        for (int j = a == b ? i : starts[b]; j < starts[b + 1]; ++j) {
          to[(j - starts[b]) * across] += from[j * V::kLanes];
        }
      }
    }
  }
}

// Columns that stay side by side move as one vector, whose spare lanes add zero.
void add_front(const Front& earlier, const int* places, const Front& front) {
  alignas(64) static constexpr double kLaneNumbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
  const std::int64_t from_stride = earlier.stride, stride = front.stride;
  const int count = earlier.size - earlier.pivots;
  const double* const corner = earlier.entries + earlier.pivots * (from_stride + 1);
  double* const entries = front.entries;
  // A band of rows at a time, so that a large front is not walked down its columns.
  for (int top = 0; top < count; top += kPanel) {
    for (int first = top, end = top + 1; first < count; first = end++) {
      while (end < count && end - first < V::kLanes && places[end] == places[end - 1] + 1) ++end;
      const auto used = *lanes(kLaneNumbers) < end - first;
      const int bottom = end < top + kPanel ? end : top + kPanel, column = places[first];
      for (int i = top; i < bottom; ++i) {
        double* to = entries + places[i] * stride + column;
        const V sum = load(to) + select(used, load(corner + i * from_stride + first), 0.0);
        sum.store(reinterpret_cast<char*>(to), sizeof(double));
      }
    }
  }
}

// Subtracts from `rows` rows, starting at i, their multiples of `count` pivot rows. Whole vectors
// are updated, which spoils only entries below the diagonal and in the padding.
template <int rows>
RHEODUCT_INLINE void update_rows(double* front, std::int64_t stride, int i,
                                 const double* pivot_rows, const double* multipliers, int count) {
  for (std::int64_t j = aligned(i); j < stride; j += V::kLanes) {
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

void eliminate_front(const Front& front, double* multipliers) {
  constexpr int kGroup = 4;
  const std::int64_t stride = front.stride;
  const int size = front.size, pivots = front.pivots;
  double* const entries = front.entries;
  for (int first = 0; first < pivots; first += kPanel) {
    const int last = first + kPanel < pivots ? first + kPanel : pivots;
    const double* panel = entries + first * stride;
    // `used` of the panel's rows have been subtracted already, from a group of rows at once.
    for (int i = first, used = 0; i < last; ++i) {
      if (i - first == used + kGroup && i + kGroup <= last) {
        used = i - first;
        update_rows<kGroup>(entries, stride, i, panel, multipliers, used);
      } else if (i - first == used + kGroup) {
        used = 0;
      }
      update_rows<1>(entries, stride, i, panel + used * stride, multipliers + used * stride,
                     i - first - used);
      double* row = entries + i * stride;
      const double reciprocal = 1 / row[i];
      for (std::int64_t j = aligned(i); j < stride; j += V::kLanes) {
        *lanes(multipliers + (i - first) * stride + j) = -reciprocal * *lanes(row + j);
      }
      row[i] = reciprocal;
    }
    for (int i = last; i < size; i += kFrontPadding) {
      update_rows<kFrontPadding>(entries, stride, i, panel, multipliers, last - first);
    }
  }
}

double sum_of_lanes(V x) {
  double sum = 0;
  for (int k = 0; k < V::kLanes; ++k) sum += x.lane(k);
  return sum;
}

void substitute(const Front& front, double* values) {
  const std::int64_t stride = front.stride;
  double *first = values, *second = values + stride;
  // Each load then enters its own sum as a known term.
  for (int j = front.size - kLoads; j < stride; ++j) first[j] = second[j] = 0;
  first[front.size - kLoads] = second[front.size - 1] = -1;
  for (int i = front.pivots - 1; i >= 0; --i) {
    const double* row = front.entries + i * stride;
    // Vectors keep clear of the unknowns that were just found, since they would have to wait.
    const std::int64_t whole =
        aligned((i + 8 < front.pivots ? i + 8 : front.pivots) + V::kLanes - 1);
    V first_sums = 0, second_sums = 0;
    for (std::int64_t j = whole; j < stride; j += V::kLanes) {
      first_sums = fma(*lanes(row + j), *lanes(first + j), first_sums);
      second_sums = fma(*lanes(row + j), *lanes(second + j), second_sums);
    }
    double first_sum = sum_of_lanes(first_sums), second_sum = sum_of_lanes(second_sums);
    for (std::int64_t j = whole - 1; j > i; --j) {
      first_sum += row[j] * first[j];
      second_sum += row[j] * second[j];
    }
    first[i] = -first_sum * row[i];
    second[i] = -second_sum * row[i];
  }
}

}  // namespace
}  // namespace rheoduct::RHEODUCT_ISA
