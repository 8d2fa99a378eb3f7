#include "sweep/tally.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sweep/loops.hpp"

namespace rheoduct::sweep {
namespace {

struct Survey : Extremes {
  Moments moments;
};

// Each tile's sums are about a value from it. That value is itself part of the tile's spread, so
// the cancellation in the squares is at most a factor of the tile's size.
Survey survey(const Loops& loops, const double* values, std::size_t size) {
  Survey result;
  double padded[kSurveyTile];
  for (std::size_t done = 0; done < size; done += kSurveyTile) {
    const double* x = values + done;
    if (size - done < kSurveyTile) {
      std::fill(std::copy(x, values + size, padded), padded + kSurveyTile, kInfinity);
      x = padded;
    }
    const double* end = x + kSurveyTile;
    const double* pivot = std::find_if(x, end, [](double v) { return std::isfinite(v); });
    if (pivot == end) continue;
    const auto [n, first, second] = loops.survey_tile(x, *pivot, result);
    const double spread = std::max(second - first * first / n, 0.0);
    result.moments.merge({static_cast<std::uint64_t>(n), *pivot + first / n, spread});
  }
  return result;
}

Counter counter_of(Bins& bins) {
  return {bins.counts.data(), bins.counts.size(), bins.first(), bins.shift};
}

}  // namespace

void Moments::merge(const Moments& other) {
  if (other.count == 0) return;
  if (count == 0) {
    *this = other;
    return;
  }
  const double step = other.mean - mean;
  const double weight = static_cast<double>(other.count) / static_cast<double>(count + other.count);
  mean += step * weight;
  squares += other.squares + step * step * weight * static_cast<double>(count);
  count += other.count;
}

std::uint64_t Bins::first() const { return to_bits(least) >> shift; }

void Bins::cover(double low, double high) {
  if (low >= least && high <= greatest) return;
  Bins wider;
  wider.least = std::min(least, low);
  wider.greatest = std::max(greatest, high);
  const auto span = [&] { return (to_bits(wider.greatest) >> wider.shift) - wider.first() + 1; };
  while (span() > kCapacity) ++wider.shift;
  wider.counts.resize(span());
  wider.absorb(*this);
  *this = std::move(wider);
}

void Bins::absorb(const Bins& finer) {
  const int coarsening = shift - finer.shift;
  const std::uint64_t from = finer.first(), to = first();
  for (std::size_t i = 0; i < finer.counts.size(); ++i) {
    counts[((from + i) >> coarsening) - to] += finer.counts[i];
  }
}

void Bins::merge(const Bins& other) {
  if (other.counts.empty()) return;
  cover(other.least, other.greatest);
  absorb(other);
}

void Tally::add(const double* values, std::size_t size) {
  const Loops loops = RHEODUCT_IN_USE(sweep_loops)();
  const Survey all = survey(loops, values, size);
  moments.merge(all.moments);
  invalid += size - all.moments.count;
  if (all.greatest > 0) positive.cover(all.least_positive, all.greatest);
  if (all.least < 0) negative.cover(-all.greatest_negative, -all.least);
  const Counter sides[] = {counter_of(positive), counter_of(negative)};
  loops.count_values(values, size, all.least > 0, sides);
}

void Tally::merge(const Tally& other) {
  moments.merge(other.moments);
  invalid += other.invalid;
  positive.merge(other.positive);
  negative.merge(other.negative);
}

void add_by_stratum(const double* values, const std::uint8_t* strata, std::size_t size,
                    double centre, double* totals) {
  for (std::size_t i = 0; i < size; ++i) {
    if (!std::isfinite(values[i])) continue;
    double* total = totals + 2 * strata[i];
    total[0] += 1;
    total[1] += values[i] - centre;
  }
}

}  // namespace rheoduct::sweep
