// Any simple polygon: clip ears, flip to Delaunay, put long cells in its channels, then improve by
// longest-edge insertion. Shapes are judged in logical coordinates, where those cells are short.
#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

#include "duct/channels.hpp"
#include "duct/mesher.hpp"

namespace rheoduct::duct {
namespace {

// Always takes the ear with the shortest base, which leaves few flips to do.
void clip_ears(const Outline& outline, Mesh& mesh) {
  std::vector<int> ring(outline.size());
  std::iota(ring.begin(), ring.end(), 0);
  const auto ear = [&](int k) {
    const int count = static_cast<int>(ring.size());
    return std::array<int, 3>{ring[(k + count - 1) % count], ring[k], ring[(k + 1) % count]};
  };
  const auto base = [&](int k) {
    const auto v = ear(k);
    const Point a = outline[v[0]], b = outline[v[1]], c = outline[v[2]];
    if (!(cross(a - c, b - c) > 0)) return HUGE_VAL;
    // A vertex a rounding error outside the base would leave a triangle with no area.
    const double margin = -4 * kGrid * length(a - c);
    for (int other : ring) {
      const Point p = outline[other];
      if (cross(a - c, p - c) >= margin && cross(b - a, p - a) >= 0 && cross(c - b, p - b) >= 0 &&
          other != v[0] && other != v[1] && other != v[2]) {
        return HUGE_VAL;
      }
    }
    return length(a - c);
  };
  std::vector<double> bases(ring.size());
  const auto best = [&] {
    return static_cast<int>(std::min_element(bases.begin(), bases.end()) - bases.begin());
  };
  std::fill(bases.begin(), bases.end(), HUGE_VAL);
  while (ring.size() >= 3) {
    const int count = static_cast<int>(ring.size());
    if (bases[best()] == HUGE_VAL) {
      for (int k = 0; k < count; ++k) bases[k] = base(k);
    }
    const int k = best();
    if (bases[k] == HUGE_VAL) {
      throw std::invalid_argument("the polygon cannot be meshed: its walls all but touch");
    }
    mesh.triangles.push_back({ear(k), {}});
    ring.erase(ring.begin() + k);
    bases.erase(bases.begin() + k);
    if (count == 3) break;
    for (int changed : {k + count - 2, k})
      bases[changed % (count - 1)] = base(changed % (count - 1));
  }
}

// Lawson's flips, starting from these triangles.
void make_delaunay(Mesh& mesh, std::vector<int> pending) {
  while (!pending.empty()) {
    const int t = pending.back();
    pending.pop_back();
    for (int i = 0; i < 3; ++i) {
      if (mesh.triangles[t].neighbour[i] < 0) continue;
      const Side other = mesh.twin({t, i});
      const Point a = mesh.logical(t, next(i)), b = mesh.logical(t, previous(i));
      const Point own = mesh.logical(t, i), far = mesh.logical(other.triangle, other.index);
      const auto opening = [&](Point p) {
        return std::atan2(std::abs(cross(a - p, b - p)), dot(a - p, b - p));
      };
      // The margin keeps four points on a circle from flipping for ever.
      if (opening(own) + opening(far) < kPi + 1e-9) continue;
      const auto convex = [&](auto place) {
        const Point apex = (mesh.*place)(t, i);
        const Point diagonal = (mesh.*place)(other.triangle, other.index) - apex;
        return cross((mesh.*place)(t, next(i)) - apex, diagonal) > 0 &&
               cross(diagonal, (mesh.*place)(t, previous(i)) - apex) > 0;
      };
      if (!convex(&Mesh::logical) || !convex(&Mesh::point)) continue;
      mesh.flip({t, i});
      pending.push_back(t);
      pending.push_back(other.triangle);
      break;
    }
  }
}

void make_delaunay(Mesh& mesh) {
  std::vector<int> all(mesh.size());
  std::iota(all.begin(), all.end(), 0);
  make_delaunay(mesh, std::move(all));
}

std::optional<Side> find_side(const Mesh& mesh, int from, int to) {
  for (int t = 0; t < mesh.size(); ++t) {
    const auto& vertex = mesh.triangles[t].vertex;
    for (int i = 0; i < 3; ++i) {
      if (vertex[next(i)] == from && vertex[previous(i)] == to) return Side{t, i};
    }
  }
  return {};
}

// A vertex that ends a rung.
struct Station {
  const Channel* channel = nullptr;
  Point squeeze;
};

// With no hole in the polygon, each part beyond a channel simply moves up as the channel shortens.
void squeeze(Mesh& mesh, const std::vector<Station>& stations) {
  std::vector<std::optional<Point>> shift(mesh.vertices.size());
  std::vector<bool> reached(mesh.size());
  shift[mesh.triangles[0].vertex[0]] = Point{};
  for (std::vector<int> pending{0}; !pending.empty();) {
    const Triangle triangle = mesh.triangles[pending.back()];
    pending.pop_back();
    const auto& vertex = triangle.vertex;
    const int known =
        *std::find_if(vertex.begin(), vertex.end(), [&](int v) { return shift[v].has_value(); });
    for (int v : vertex) {
      if (shift[v]) continue;
      const bool along = stations[v].channel == stations[known].channel;
      shift[v] = *shift[known] + (along ? stations[v].squeeze - stations[known].squeeze : Point{});
      mesh.vertices[v].logical = mesh.vertices[v].position + *shift[v];
    }
    for (int t : triangle.neighbour) {
      if (t >= 0 && !reached[t]) reached[t] = true, pending.push_back(t);
    }
  }
}

// Gives each channel two rows of cells. They meet where the fluid is fastest, and its viscosity
// least smooth.
void lay_channels(const Outline& outline, const std::vector<Channel>& channels, Mesh& mesh) {
  const int count = static_cast<int>(outline.size());
  std::vector<std::map<double, int>> on_wall(count);
  for (int i = 0; i < count; ++i) on_wall[i] = {{0.0, i}, {1.0, (i + 1) % count}};
  const auto vertex_at = [&](int wall, double along) {
    const auto after = on_wall[wall].lower_bound(along);
    if (after->first == along) return after->second;
    const auto before = std::prev(after);
    const double fraction = (along - before->first) / (after->first - before->first);
    return on_wall[wall][along] =
               mesh.split(*find_side(mesh, before->second, after->second), fraction);
  };

  std::vector<Station> stations;
  std::vector<std::array<int, 2>> rungs;
  for (const Channel& channel : channels) {
    for (const Rung& rung : channel.rungs) {
      rungs.push_back(
          {vertex_at(channel.walls[0], rung.along[0]), vertex_at(channel.walls[1], rung.along[1])});
      stations.resize(mesh.vertices.size());
      for (int v : rungs.back()) stations[v] = {&channel, rung.squeeze};
    }
    make_delaunay(mesh);
  }
  squeeze(mesh, stations);
  for (const auto& [from, to] : rungs) {
    if (const auto side = find_side(mesh, from, to)) mesh.split(*side);
  }
  make_delaunay(mesh);
}

// The longest side of a triangle that should be split, or 0.
double badness(const Mesh& mesh, int t) {
  std::array<double, 3> side;
  for (int i = 0; i < 3; ++i)
    side[i] = length(mesh.logical(t, next(i)) - mesh.logical(t, previous(i)));
  const double longest = *std::max_element(side.begin(), side.end());
  const int sharpest = static_cast<int>(std::min_element(side.begin(), side.end()) - side.begin());
  const double twice_area =
      cross(mesh.logical(t, 1) - mesh.logical(t, 0), mesh.logical(t, 2) - mesh.logical(t, 0));
  if (twice_area > 0.25) return longest;
  const auto& neighbour = mesh.triangles[t].neighbour;
  const bool sections_own = neighbour[next(sharpest)] < 0 && neighbour[previous(sharpest)] < 0;
  const double sine = twice_area / (side[next(sharpest)] * side[previous(sharpest)]);
  return sine < 0.25 && longest > 0.005 && !sections_own ? longest : 0;
}

// Rivara's Lepp-Delaunay refinement, largest triangles first. Slits and needles could take any
// number of points; past the budget they are left to the error estimate.
void improve(Mesh& mesh) {
  const size_t budget = 4 * mesh.vertices.size() + 400;
  while (mesh.vertices.size() < budget) {
    std::vector<double> bad(mesh.size());
    for (int t = 0; t < mesh.size(); ++t) bad[t] = badness(mesh, t);
    const double cut = *std::max_element(bad.begin(), bad.end()) / 2;
    if (cut == 0) break;
    for (int t = 0; t < static_cast<int>(bad.size()) && mesh.vertices.size() < budget; ++t) {
      if (bad[t] < cut || badness(mesh, t) < cut) continue;
      Side side = mesh.terminal_side(t);
      std::vector<int> changed;
      // The middle of an edge that skims a wall would make a sliver: split that wall instead.
      const int across = mesh.triangles[side.triangle].neighbour[side.index];
      for (Side own : {side, across < 0 ? side : mesh.twin(side)}) {
        const Point apex = mesh.logical(own.triangle, own.index);
        const Point a = mesh.logical(own.triangle, next(own.index)) - apex;
        const Point b = mesh.logical(own.triangle, previous(own.index)) - apex;
        const int second = dot(a, a) > dot(b, b) ? previous(own.index) : next(own.index);
        if (across >= 0 && mesh.triangles[own.triangle].neighbour[second] < 0 &&
            std::max(length(a), length(b)) > 0.75 * length(a - b) && angle(a, b) > 0.6 * kPi) {
          side = {own.triangle, second};
        }
        changed.push_back(own.triangle);
      }
      const int before = mesh.size();
      mesh.split(side);
      for (int added = before; added < mesh.size(); ++added) changed.push_back(added);
      make_delaunay(mesh, std::move(changed));
    }
  }
}

}  // namespace

Domain mesh_polygon(std::vector<Point> outline, bool keep_axes) {
  const Frame frame = standardise(outline, keep_axes);
  Mesh mesh;
  const int count = static_cast<int>(outline.size());
  for (int i = 0; i < count; ++i) {
    mesh.vertices.push_back({outline[i], outline[i]});
    const bool halved = frame.fold_y && (i == 0 || i == count - 1);
    const double exponent = kPi / ((halved ? 2 : 1) * interior_angle(outline, i));
    if (exponent < 2.5 && std::abs(exponent - 1) > 1e-9)
      mesh.corners.push_back({i, std::min(exponent, 2.0)});
  }
  // Grading a corner crowds the fans of its neighbours, so the one with most rings goes first.
  std::stable_sort(mesh.corners.begin(), mesh.corners.end(), [](Corner a, Corner b) {
    return std::lround(100 * a.exponent) < std::lround(100 * b.exponent);
  });
  clip_ears(outline, mesh);
  mesh.connect();
  if (frame.fold_y) mesh.make_mirror(&Point::y, 0);
  make_delaunay(mesh);
  if (const auto channels = find_channels(outline); !channels.empty()) {
    lay_channels(outline, channels, mesh);
  }
  improve(mesh);
  // The solver joins triangles in pairs, so it needs two.
  if (mesh.size() == 1) mesh.split(mesh.terminal_side(0));
  Domain domain{std::move(mesh), frame};
  // The walls of a long polygon are placed only as finely as its far end's coordinates allow.
  for (Point p : outline) domain.rounding = std::max(domain.rounding, 1e-15 * length(p));
  return domain;
}

}  // namespace rheoduct::duct
