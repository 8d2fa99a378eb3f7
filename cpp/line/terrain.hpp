// The ground under a pipe, in one direction of flow. _line/terrain.py writes the Record.
#pragma once

#include "fluids/mooney.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Points in the order of x, as a table of pairs (x, z).
struct Points {
  const double* pairs = nullptr;
  std::ptrdiff_t count = 0;

  Points() = default;
  Points(const Record& from, const char* name) {
    if (from.has(name)) pairs = from.table(name).data, count = from.table(name).size / 2;
  }
  double x(std::ptrdiff_t k) const { return pairs[2 * k]; }
  double z(std::ptrdiff_t k) const { return pairs[2 * k + 1]; }

  Cases z_at(const Cases& places) const {
    double heights[Cases::kLanes];
    for (int lane = 0; lane < Cases::kLanes; ++lane) {
      const double place = places.lane(lane);
      std::ptrdiff_t low = 0, high = count - 1;
      while (high - low > 1) (x((low + high) / 2) <= place ? low : high) = (low + high) / 2;
      const double share = place < x(high) ? (place - x(low)) / (x(high) - x(low)) : 1;
      heights[lane] = z(low) + share * (z(high) - z(low));
    }
    return Cases::load(reinterpret_cast<const char*>(heights), sizeof(double));
  }
};

// An upper hull (line/hull.hpp), with the steepness at which each of its edges descends.
class Hull {
 public:
  Points corners;

  Hull() = default;
  explicit Hull(const Record& from)
      : corners(from, "corners"),
        descents_(from.table("descents").data),
        half_((from.table("descents").size + 1) / 2) {}

  // The greatest of `loss` x + `lift` z, for a positive lift.
  template <class T>
  T most(const T& loss, const Cases& lift) const {
    double gradient[Cases::kLanes];
    (value_of(loss) / lift).store(reinterpret_cast<char*>(gradient), sizeof(double));
    // Each lane bisects for the first edge that is steeper than the friction's gradient.
    int corner[Cases::kLanes] = {};
    for (int step = half_; step > 0; step /= 2) {
      for (int lane = 0; lane < Cases::kLanes; ++lane) {
        corner[lane] += step & -int(descents_[corner[lane] + step - 1] < gradient[lane]);
      }
    }
    const char* const pairs = reinterpret_cast<const char*>(corners.pairs);
    constexpr std::ptrdiff_t kPair = 2 * sizeof(double);
    return loss * Cases::pick(pairs, kPair, corner) +
           lift * Cases::pick(pairs + sizeof(double), kPair, corner);
  }

 private:
  const double* descents_ = nullptr;  // Filled up with infinities to one less than a power of two.
  int half_ = 0;
};

// x is the share of the pipe's length, and z the height above its upstream end.
struct Terrain {
  Points points;
  // A survey has the first, and a survey with a rating all three. Each gives that member of a Leg.
  Hull deepest, above_end, above_later;

  Terrain() = default;
  explicit Terrain(const Record& from) : points(from, "points") {
    if (from.has("deepest")) deepest = Hull(from.part("deepest"));
    if (from.has("above_end")) {
      above_end = Hull(from.part("above_end")), above_later = Hull(from.part("above_later"));
    }
  }

  bool is_survey() const { return deepest.corners.count > 0; }
  double rise() const { return points.z(points.count - 1); }
};

}  // namespace rheoduct::RHEODUCT_ISA
