#include "sweep/loops.hpp"

#include "runtime/register.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

using namespace sweep;

// Four at the most, so that sums round alike with AVX2 and AVX-512.
constexpr int kLanes = reg::kLanes < 4 ? reg::kLanes : 4;
typedef double Vector RHEODUCT_VECTOR(8 * kLanes);
typedef std::uint64_t Bits RHEODUCT_VECTOR(8 * kLanes);
// For loads and stores. GCC splits a memcpy of 32 bytes in two, which stalls the load after it.
typedef double InMemory RHEODUCT_VECTOR_IN_MEMORY(8 * kLanes);

template <class T>
RHEODUCT_INLINE T lesser(T a, T b) {
  return a < b ? a : b;
}

template <class T>
RHEODUCT_INLINE T greater(T a, T b) {
  return a > b ? a : b;
}

void random_tile(std::uint64_t state, std::uint64_t* fractions) {
  for (std::size_t i = 0; i < kSampleTile; ++i) fractions[i] = split_mix(state += kSplitMixStep);
}

// Loads of coefficient pairs and a transposition beat the gather instructions.
RHEODUCT_INLINE void transpose(const double* table, const std::uint64_t* rows, Vector* c) {
#if defined(__AVX2__)
  typedef double Pair RHEODUCT_VECTOR_IN_MEMORY(16);
  for (int k = 0; k < 2; ++k) {
    Vector halves[2];
    for (int j = 0; j < 2; ++j) {
      const Pair a = *reinterpret_cast<const Pair*>(table + rows[j] + 2 * k);
      const Pair b = *reinterpret_cast<const Pair*>(table + rows[j + 2] + 2 * k);
      halves[j] = RHEODUCT_SHUFFLE(a, b, 0, 1, 2, 3);
    }
    c[2 * k] = RHEODUCT_SHUFFLE(halves[0], halves[1], 0, 4, 2, 6);
    c[2 * k + 1] = RHEODUCT_SHUFFLE(halves[0], halves[1], 1, 5, 3, 7);
  }
#else
  for (int k = 0; k < 4; ++k) c[k] = Vector{table[rows[0] + k], table[rows[1] + k]};
#endif
}

bool look_up_tile(QuantileTable table, const std::uint64_t* fractions, double* samples) {
  constexpr int kWithinBits = kMantissaBits - kCellBits;
  const std::uint64_t top = to_bits(0.5) - 1;
  // Smaller tails are moved up into the last cell.
  const double least = from_bits(top - ((table.cells - 1) << kWithinBits));
  alignas(64) std::uint64_t rows[kSampleTile];
  alignas(64) double places[kSampleTile];
  for (std::size_t i = 0; i < kSampleTile; i += kLanes) {
    const Bits fraction = (Bits) * reinterpret_cast<const InMemory*>(fractions + i);
    const Bits upper = fraction >> 63, folded = fraction ^ (0 - upper);
    const Vector tail = (Vector)(to_bits(0.5) | (folded >> 11) | 1) - 0.5;  // As in sampling.cpp.
    const Bits depth = top - (Bits)greater(tail, Vector{} + least);
    *reinterpret_cast<InMemory*>(rows + i) = (Vector)(8 * (depth >> kWithinBits) + 4 * upper);
    *reinterpret_cast<InMemory*>(places + i) =
        (Vector)(to_bits(1.0) | (depth << (64 - kWithinBits) >> 12)) - 1;
  }

  Vector total = {};
  for (std::size_t i = 0; i < kSampleTile; i += kLanes) {
    Vector c[4];
    transpose(table.coefficients, rows + i, c);
    const Vector t = *reinterpret_cast<const InMemory*>(places + i);
    const Vector x = c[0] + t * (c[1] + t * (c[2] + t * c[3]));
    *reinterpret_cast<InMemory*>(samples + i) = x;
    total += x;
  }
  double sum = 0;
  for (int lane = 0; lane < kLanes; ++lane) sum += total[lane];
  return scalar::is_nan(sum);
}

Sums survey_tile(const double* values, double pivot, Extremes& extremes) {
  const Vector zero = {}, centre = zero + pivot, far = zero + kInfinity;
  Vector count = zero, sum = zero, squares = zero;
  Vector low = centre, high = centre, above = far, below = -far;
  for (std::size_t i = 0; i < kSurveyTile; i += kLanes) {
    Vector x = *reinterpret_cast<const InMemory*>(values + i);
    const auto finite = x * 0 == zero;
    count += finite ? zero + 1 : zero;
    x = finite ? x : centre;
    sum += x - centre;
    squares += (x - centre) * (x - centre);
    low = lesser(low, x);
    high = greater(high, x);
    above = lesser(above, x > zero ? x : far);
    below = greater(below, x < zero ? x : -far);
  }
  Sums sums{};
  for (int lane = 0; lane < kLanes; ++lane) {
    sums.count += count[lane];
    sums.first += sum[lane];
    sums.second += squares[lane];
    extremes.least = lesser<double>(low[lane], extremes.least);
    extremes.greatest = greater<double>(high[lane], extremes.greatest);
    extremes.least_positive = lesser<double>(above[lane], extremes.least_positive);
    extremes.greatest_negative = greater<double>(below[lane], extremes.greatest_negative);
  }
  return sums;
}

// Infinities and NaN fall beyond the last bin.
RHEODUCT_INLINE void add(const Counter& counter, std::uint64_t magnitude) {
  const std::uint64_t bin = (magnitude >> counter.shift) - counter.first;
  if (RHEODUCT_LIKELY(bin < counter.size)) ++counter.counts[bin];
}

void count_values(const double* values, std::size_t size, bool all_positive, const Counter* given) {
  const Counter sides[] = {given[0], given[1]};
  if (all_positive) {
    const Counter positive = sides[0];
    RHEODUCT_UNROLL(4)
    for (std::size_t i = 0; i < size; ++i) add(positive, to_bits(values[i]));
    return;
  }
  // The sign picks a side without a branch: it may be as unpredictable as the samples.
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint64_t bits = to_bits(values[i]), magnitude = bits << 1 >> 1;
    if (magnitude != 0) add(sides[bits >> 63], magnitude);
  }
}

}  // namespace

sweep::Loops sweep_loops() { return {random_tile, look_up_tile, survey_tile, count_values}; }

}  // namespace rheoduct::RHEODUCT_ISA
