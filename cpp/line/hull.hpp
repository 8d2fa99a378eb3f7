// The points of a survey that can govern where the friction's gradient is uniform. The pressure
// then falls by a x + b z with b > 0, and that is greatest at a corner of the upper convex hull.
#pragma once

#include <algorithm>
#include <vector>

namespace rheoduct::hull {

struct Point {
  double x, z;
};
using Points = std::vector<Point>;

// Of points in the order of x.
inline Points upper(const Points& points) {
  Points hull;
  for (const Point& next : points) {
    if (!hull.empty() && next.x <= hull.back().x) {
      if (next.z <= hull.back().z) continue;
      hull.pop_back();
    }
    for (std::size_t n = hull.size(); n >= 2; hull.pop_back(), --n) {
      const Point &a = hull[n - 2], &b = hull[n - 1];
      if ((b.z - a.z) * (next.x - b.x) > (next.z - b.z) * (b.x - a.x)) break;
    }
    hull.push_back(next);
  }
  return hull;
}

inline Points joined(const Points& first, const Points& second) {
  Points both(first.size() + second.size());
  std::merge(first.begin(), first.end(), second.begin(), second.end(), both.begin(),
             [](const Point& a, const Point& b) { return a.x < b.x; });
  return upper(both);
}

// The upper hull of the sums of a point from each of two upper hulls (Minkowski's sum).
inline Points sums(const Points& a, const Points& b) {
  Points hull;
  for (std::size_t i = 0, j = 0; i < a.size();) {
    hull.push_back({a[i].x + b[j].x, a[i].z + b[j].z});
    const bool along_a = j + 1 == b.size() ||
                         (i + 1 < a.size() && (a[i + 1].z - a[i].z) * (b[j + 1].x - b[j].x) >
                                                  (b[j + 1].z - b[j].z) * (a[i + 1].x - a[i].x));
    ++(along_a ? i : j);
  }
  return hull;
}

// The upper hulls of some points, of their negatives, and of each point less any before it.
struct Hulls {
  Points points, negatives, strides;
};

inline Hulls of_survey(const Point* points, std::size_t count) {
  if (count == 1) return {{*points}, {{-points->x, -points->z}}, {{0, 0}}};
  const Hulls left = of_survey(points, count / 2);
  const Hulls right = of_survey(points + count / 2, count - count / 2);
  return {joined(left.points, right.points), joined(right.negatives, left.negatives),
          joined(joined(left.strides, right.strides), sums(right.points, left.negatives))};
}

}  // namespace rheoduct::hull
