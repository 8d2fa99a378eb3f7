// Samples of any distribution by inversion. A sample is a function of its stream and its index
// alone, so any worker can draw any stretch of a sweep.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace rheoduct::sweep {

// Uniform 64-bit fractions: pseudo-random ones, or one coordinate of a Sobol sequence.
struct Stream {
  std::uint64_t key;
  // Empty for pseudo-random numbers. With m direction numbers the sequence starts again, under a
  // new random shift, after 2^m points.
  std::vector<std::uint64_t> directions;
};

// The fewest direction numbers that a Sobol stream may have.
constexpr std::size_t kLeastSobolOrder = 9;

// Each halving of the probability of a tail is cut into 2^kCellBits equal cells.
constexpr int kCellBits = 6;

// A quantile function as one cubic in each cell, from the median outward. The layout is
// [cell][lower tail, upper tail][coefficient]; a cell that no cubic fits holds NaN. So does the
// last cell, which stands for the rest of the tails.
struct QuantileTable {
  const double* coefficients;
  std::size_t cells;
};

// Samples that the table does not cover, left for the distribution's own quantile function.
struct Misses {
  std::vector<std::int64_t> positions;
  std::vector<double> tails;  // the probability below the sample, or minus that above it
};

// Writes samples start, ..., start + count - 1. `strata`, unless null, receives which 256th of the
// distribution each sample lies in.
Misses draw(const Stream& stream, const QuantileTable& table, std::uint64_t start,
            std::size_t count, double* samples, std::uint8_t* strata);

// The same under a Gaussian copula: sample i is the quantile at Φ(Σ weights[k] scores[k][i]), for
// rows of `count` independent standard normal scores and weights whose squares add up to 1.
Misses draw_correlated(const std::vector<double>& weights, const double* scores,
                       const QuantileTable& table, std::size_t count, double* samples,
                       std::uint8_t* strata);

}  // namespace rheoduct::sweep
