#include "sweep/sampling.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "sweep/loops.hpp"

namespace rheoduct::sweep {
namespace {

using Fractions = std::array<std::uint64_t, kSampleTile>;

std::uint64_t sobol_point(const Stream& stream, std::uint64_t index) {
  const std::size_t order = stream.directions.size();
  std::uint64_t point = split_mix(stream.key + (index >> order) * kSplitMixStep);
  const std::uint64_t within = index & ((std::uint64_t{1} << order) - 1);
  const std::uint64_t gray = within ^ (within >> 1);
  for (std::size_t bit = 0; bit < order; ++bit) {
    if ((gray >> bit) & 1) point ^= stream.directions[bit];
  }
  return point;
}

// Every aligned tile of a Sobol sequence is this pattern, shifted by the tile's first point.
Fractions sobol_pattern(const Stream& stream) {
  Fractions pattern{};
  if (stream.directions.empty()) return pattern;
  for (std::size_t i = 1; i < kSampleTile; ++i) {
    pattern[i] =
        pattern[i - 1] ^ stream.directions[static_cast<std::size_t>(scalar::lowest_bit(i))];
  }
  return pattern;
}

// The distance of a fraction from the nearer of 0 and 1. It is never zero.
double tail_of(std::uint64_t fraction) {
  const std::uint64_t folded = fraction ^ (0 - (fraction >> 63));
  return from_bits(to_bits(0.5) | (folded >> 11) | 1) - 0.5;
}

// Φ(score), as a fraction of 2^64.
std::uint64_t normal_fraction(double score) {
  const double tail =
      std::min(0.5 * std::erfc(std::abs(score) * 0.70710678118654752), 0.5 - 0x1p-54);
  const auto folded = static_cast<std::uint64_t>(static_cast<std::int64_t>(tail * 0x1p64));
  return score > 0 ? ~folded : folded;
}

// fill(first, fractions) gives the fractions of the tile that starts at sample `first`.
template <class Fill>
Misses invert(const QuantileTable& table, std::uint64_t start, std::size_t count, double* samples,
              std::uint8_t* strata, Fill fill) {
  const Loops loops = RHEODUCT_IN_USE(sweep_loops)();
  Misses misses;
  alignas(64) Fractions fractions{};
  alignas(64) double spare[kSampleTile];
  for (std::size_t done = 0; done < count;) {
    const std::size_t skipped = (start + done) % kSampleTile;
    const std::size_t size = std::min(kSampleTile - skipped, count - done);
    fill(start + done - skipped, fractions);

    double* whole = size == kSampleTile ? samples + done : spare;
    const bool missed = loops.look_up_tile(table, fractions.data(), whole);
    if (size != kSampleTile) std::copy_n(spare + skipped, size, samples + done);

    const std::uint64_t* used = fractions.data() + skipped;
    for (std::size_t i = 0; missed && i < size; ++i) {
      if (!std::isnan(samples[done + i])) continue;
      misses.positions.push_back(static_cast<std::int64_t>(done + i));
      misses.tails.push_back(used[i] >> 63 ? -tail_of(used[i]) : tail_of(used[i]));
    }
    for (std::size_t i = 0; strata != nullptr && i < size; ++i) {
      strata[done + i] = static_cast<std::uint8_t>(used[i] >> 56);
    }
    done += size;
  }
  return misses;
}

}  // namespace

Misses draw(const Stream& stream, const QuantileTable& table, std::uint64_t start,
            std::size_t count, double* samples, std::uint8_t* strata) {
  const Loops loops = RHEODUCT_IN_USE(sweep_loops)();
  const Fractions pattern = sobol_pattern(stream);
  return invert(table, start, count, samples, strata, [&](std::uint64_t first, Fractions& tile) {
    if (stream.directions.empty()) {
      loops.random_tile(stream.key + first * kSplitMixStep, tile.data());
    } else {
      const std::uint64_t shift = sobol_point(stream, first);
      for (std::size_t i = 0; i < kSampleTile; ++i) tile[i] = pattern[i] ^ shift;
    }
  });
}

Misses draw_correlated(const std::vector<double>& weights, const double* scores,
                       const QuantileTable& table, std::size_t count, double* samples,
                       std::uint8_t* strata) {
  return invert(table, 0, count, samples, strata, [&](std::size_t first, Fractions& tile) {
    const std::size_t size = std::min(kSampleTile, count - first);
    double mixed[kSampleTile] = {};
    for (std::size_t row = 0; row < weights.size(); ++row) {
      const double weight = weights[row], *score = scores + row * count + first;
      if (weight == 0) continue;
      for (std::size_t i = 0; i < size; ++i) mixed[i] += weight * score[i];
    }
    for (std::size_t i = 0; i < size; ++i) tile[i] = normal_fraction(mixed[i]);
  });
}

}  // namespace rheoduct::sweep
