#include "duct/channels.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace rheoduct::duct {
namespace {

constexpr double kLeastSlenderness = 5;  // Length over the greatest gap.
constexpr double kGrowth = 3;
// A cell's logical length, over the gap. It is short, so that bisection cuts it lengthwise first.
constexpr double kLogicalLength = 0.3;
constexpr size_t kMostWalls = 64;

struct Segment {
  Point from, to;

  Point at(double fraction) const { return from + fraction * (to - from); }
  bool has_on_left(Point p) const { return cross(to - from, p - from) > 0; }
  bool crosses(const Segment& other) const {
    return has_on_left(other.from) != has_on_left(other.to) &&
           other.has_on_left(from) != other.has_on_left(to);
  }
};

Segment edge(const Outline& outline, int i) {
  return {outline[i], outline[(i + 1) % outline.size()]};
}

// Two walls that run opposite ways, measured along the line that halves their angle.
struct Facing {
  std::array<Segment, 2> walls;
  Point axis;

  double fraction(int wall, double s) const {
    const auto& [from, to] = walls[wall];
    return (s - dot(axis, from)) / dot(axis, to - from);
  }
  Segment rung(double s) const {
    return {walls[0].at(fraction(0, s)), walls[1].at(fraction(1, s))};
  }
  double gap(double s) const { return cross(axis, rung(s).to - rung(s).from); }
};

bool is_obstructed(const Outline& outline, std::array<int, 2> own, const Facing& facing,
                   double first, double last) {
  for (int i = 0; i < static_cast<int>(outline.size()); ++i) {
    if (i == own[0] || i == own[1]) continue;
    const Segment other = edge(outline, i);
    const double s = dot(facing.axis, other.from);
    const bool inside = s > first && s < last && facing.walls[0].has_on_left(other.from) &&
                        facing.walls[1].has_on_left(other.from);
    if (inside || other.crosses(facing.rung(first)) || other.crosses(facing.rung(last)))
      return true;
  }
  return false;
}

std::optional<Channel> channel_between(const Outline& outline, int i, int j) {
  const Segment a = edge(outline, i), b = edge(outline, j);
  const auto unit = [](Point p) { return 1 / length(p) * p; };
  const Point forth = unit(a.to - a.from), back = unit(b.to - b.from);
  if (dot(forth, back) > -0.9) return {};
  const Facing facing{{a, b}, unit(forth - back)};
  const Point axis = facing.axis;
  const double start = std::max(dot(axis, a.from), dot(axis, b.to));
  const double end = std::min(dot(axis, a.to), dot(axis, b.from));
  // The walls may meet in a point, which needs no room, and no short cells, before it.
  const int count = static_cast<int>(outline.size());
  const bool pointed[] = {(j + 1) % count == i, (i + 1) % count == j};
  const double gaps[] = {pointed[0] ? 0 : facing.gap(start), pointed[1] ? 0 : facing.gap(end)};
  const double widest = std::max(gaps[0], gaps[1]), span = end - start;
  if (!(gaps[0] > 0 || pointed[0]) || !(gaps[1] > 0 || pointed[1])) return {};
  if (!(span > kLeastSlenderness * widest)) return {};

  std::vector<double> stations;
  for (int side : {0, 1}) {
    const double reach = pointed[side] ? 0 : pointed[1 - side] ? 0.67 * span : 0.36 * span;
    // A very narrow end carries no flow to speak of.
    const double least = 0.5 * std::max(gaps[side], 0.1 * widest);
    for (double distance = least; distance < reach; distance *= kGrowth) {
      stations.push_back(side == 0 ? start + distance : end - distance);
    }
  }
  std::sort(stations.begin(), stations.end());
  if (is_obstructed(outline, {i, j}, facing, stations.front(), stations.back())) return {};
  if (pointed[0]) stations.insert(stations.begin(), start);
  if (pointed[1]) stations.push_back(end);

  Channel channel{{i, j}, {}};
  double logical = stations[0];
  for (size_t k = 0; k < stations.size(); ++k) {
    const double s = stations[k];
    if (k > 0) logical += kLogicalLength * std::max(facing.gap(s), facing.gap(stations[k - 1]));
    channel.rungs.push_back({{facing.fraction(0, s), facing.fraction(1, s)}, (logical - s) * axis});
  }
  if (pointed[0]) channel.rungs.front().along = {0, 1};
  if (pointed[1]) channel.rungs.back().along = {1, 0};
  return channel;
}

}  // namespace

std::vector<Channel> find_channels(const Outline& outline) {
  std::vector<int> walls(outline.size());
  std::iota(walls.begin(), walls.end(), 0);
  if (walls.size() > kMostWalls) {
    const auto size = [&](int i) { return length(edge(outline, i).to - outline[i]); };
    std::stable_sort(walls.begin(), walls.end(), [&](int i, int j) { return size(i) > size(j); });
    walls.resize(kMostWalls);
  }
  std::vector<Channel> channels;
  for (size_t first = 0; first < walls.size(); ++first) {
    for (size_t second = 0; second < first; ++second) {
      if (auto found = channel_between(outline, walls[first], walls[second])) {
        channels.push_back(std::move(*found));
      }
    }
  }
  return channels;
}

}  // namespace rheoduct::duct
