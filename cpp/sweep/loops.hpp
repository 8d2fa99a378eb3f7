// The inner loops of a sweep, built once for each instruction set. None fuses a multiplication
// with an addition, so that a seed draws the same samples on every machine of a cluster.
#pragma once

#include "runtime/dispatch.hpp"
#include "sweep/bits.hpp"
#include "sweep/sampling.hpp"

namespace rheoduct {
namespace sweep {

constexpr std::size_t kSampleTile = std::size_t{1} << kLeastSobolOrder;
constexpr std::size_t kSurveyTile = 1024;

// SplitMix64, whose state after any number of steps is known without taking them.
constexpr std::uint64_t kSplitMixStep = 0x9e3779b97f4a7c15;

RHEODUCT_SWEEP_INLINE std::uint64_t split_mix(std::uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

// Of finite values.
struct Extremes {
  double least = kInfinity, greatest = -kInfinity;
  double least_positive = kInfinity, greatest_negative = -kInfinity;
};

// Of a tile's finite values: how many, and the sums of their distances from a pivot and of the
// squares of those.
struct Sums {
  double count, first, second;
};

// Bins, in a form that stays in registers while its counts are written to.
struct Counter {
  std::uint64_t* counts;
  std::uint64_t size, first;
  int shift;
};

struct Loops {
  // The kSampleTile pseudo-random fractions that follow `state`.
  void (*random_tile)(std::uint64_t state, std::uint64_t* fractions);
  // The quantiles at kSampleTile fractions. Gives whether any is NaN.
  bool (*look_up_tile)(QuantileTable table, const std::uint64_t* fractions, double* samples);
  // One pass over kSurveyTile values, which also widens `extremes`.
  Sums (*survey_tile)(const double* values, double pivot, Extremes& extremes);
  // Counts values by their magnitude: the positive ones in sides[0], the negative in sides[1].
  void (*count_values)(const double* values, std::size_t size, bool all_positive,
                       const Counter* sides);
};

}  // namespace sweep

RHEODUCT_DECLARE_PER_ISA(sweep::Loops sweep_loops())

}  // namespace rheoduct
