#include "duct/mesh.hpp"

#include <algorithm>
#include <tuple>

namespace rheoduct::duct {
namespace {

// Below this an edge's direction is lost in the rounding of its ends.
constexpr double kShortestEdge = 1e-12;

int index_of(const std::array<int, 3>& items, int item) {
  return items[0] == item ? 0 : items[1] == item ? 1 : items[2] == item ? 2 : -1;
}

}  // namespace

std::array<int, 3> Mesh::sorted_vertices(int triangle) const {
  auto v = triangles[triangle].vertex;
  if (v[0] > v[1]) std::swap(v[0], v[1]);
  if (v[1] > v[2]) std::swap(v[1], v[2]);
  if (v[0] > v[1]) std::swap(v[0], v[1]);
  return v;
}

std::array<Point, 3> Mesh::sorted_points(int triangle) const {
  const auto v = sorted_vertices(triangle);
  return {vertices[v[0]].position, vertices[v[1]].position, vertices[v[2]].position};
}

void Mesh::connect() {
  std::vector<std::array<int, 4>> sides;
  for (int t = 0; t < size(); ++t) {
    for (int i = 0; i < 3; ++i) {
      const int a = triangles[t].vertex[next(i)], b = triangles[t].vertex[previous(i)];
      sides.push_back({std::min(a, b), std::max(a, b), t, i});
      triangles[t].neighbour[i] = kWall;
    }
  }
  std::sort(sides.begin(), sides.end());
  for (size_t k = 1; k < sides.size(); ++k) {
    const auto &first = sides[k - 1], &second = sides[k];
    if (first[0] != second[0] || first[1] != second[1]) continue;
    triangles[first[2]].neighbour[first[3]] = second[2];
    triangles[second[2]].neighbour[second[3]] = first[2];
  }
}

void Mesh::make_mirror(double Point::* coordinate, double value) {
  for (int t = 0; t < size(); ++t) {
    for (int i = 0; i < 3; ++i) {
      if (point(t, next(i)).*coordinate == value && point(t, previous(i)).*coordinate == value) {
        triangles[t].neighbour[i] = kMirror;
      }
    }
  }
}

void Mesh::mark_origins() {
  for (int t = 0; t < size(); ++t) triangles[t].origin = t;
}

void Mesh::renumber(const std::vector<int>& order) {
  const std::vector<Triangle> before = triangles;
  std::vector<int> number(order.size());
  for (int t = 0; t < size(); ++t) number[order[t]] = t;
  for (int t = 0; t < size(); ++t) {
    triangles[t] = before[order[t]];
    for (int& other : triangles[t].neighbour) {
      if (other >= 0) other = number[other];
    }
  }
}

Side Mesh::twin(Side side) const {
  const Triangle& own = triangles[side.triangle];
  const int other = own.neighbour[side.index];
  return {other, next(index_of(triangles[other].vertex, own.vertex[next(side.index)]))};
}

void Mesh::repoint(int triangle, int from, int to) {
  if (triangle < 0) return;
  auto& neighbour = triangles[triangle].neighbour;
  neighbour[index_of(neighbour, from)] = to;
}

// The triangle keeps the first part of the side; the new one, which is returned, gets the rest.
int Mesh::halve(Side side, int middle) {
  const auto [t, i] = side;
  const int added = size();
  triangles[t].cuts = std::max(triangles[t].cuts - 1, 0);
  Triangle rest = triangles[t];
  rest.vertex[next(i)] = middle;
  rest.neighbour[previous(i)] = t;
  repoint(rest.neighbour[next(i)], t, added);
  triangles[t].vertex[previous(i)] = middle;
  triangles[t].neighbour[next(i)] = added;
  triangles.push_back(rest);
  return added;
}

int Mesh::split(Side side, double fraction) {
  const Triangle own = triangles[side.triangle];
  const Vertex a = vertices[own.vertex[next(side.index)]];
  const Vertex b = vertices[own.vertex[previous(side.index)]];
  const int middle = static_cast<int>(vertices.size());
  vertices.push_back({a.position + fraction * (b.position - a.position),
                      a.logical + fraction * (b.logical - a.logical)});
  if (own.neighbour[side.index] < 0) {
    halve(side, middle);
    return middle;
  }
  const Side other = twin(side);
  const int own_rest = halve(side, middle), other_rest = halve(other, middle);
  triangles[side.triangle].neighbour[side.index] = other_rest;
  triangles[other.triangle].neighbour[other.index] = own_rest;
  return middle;
}

void Mesh::flip(Side side) {
  const auto [t, i] = side;
  const auto [u, j] = twin(side);
  const Triangle a = triangles[t], b = triangles[u];
  triangles[t].vertex = {a.vertex[i], a.vertex[next(i)], b.vertex[j]};
  triangles[t].neighbour = {b.neighbour[next(j)], u, a.neighbour[previous(i)]};
  triangles[u].vertex = {b.vertex[j], b.vertex[next(j)], a.vertex[i]};
  triangles[u].neighbour = {a.neighbour[next(i)], t, b.neighbour[previous(j)]};
  repoint(b.neighbour[next(j)], u, t);
  repoint(a.neighbour[next(i)], t, u);
}

int Mesh::longest_side(int triangle) const {
  // Vertex numbers break ties, so the edges are strictly ordered and no walk can circle.
  const auto rank = [&](int i) {
    const auto& v = triangles[triangle].vertex;
    const int low = std::min(v[next(i)], v[previous(i)]);
    const int high = std::max(v[next(i)], v[previous(i)]);
    const Point edge = vertices[high].logical - vertices[low].logical;
    return std::tuple(dot(edge, edge), low, high);
  };
  int best = 0;
  for (int i = 1; i < 3; ++i) {
    if (rank(i) > rank(best)) best = i;
  }
  return best;
}

Side Mesh::terminal_side(int triangle) const {
  Side side{triangle, longest_side(triangle)};
  while (triangles[side.triangle].neighbour[side.index] >= 0) {
    const Side other = twin(side);
    const int longest = longest_side(other.triangle);
    if (longest == other.index) break;
    side = {other.triangle, longest};
  }
  return side;
}

void Mesh::bisect() {
  for (int t = 0; t < size(); ++t) {
    if (length(point(t, 1) - point(t, 0)) < kShortestEdge) triangles[t].cuts = 0;
    while (triangles[t].cuts > 0) split(terminal_side(t));
  }
}

// The sides that face a boundary vertex, anticlockwise. `seed` is a triangle that touches the
// vertex, or did before it was split; it is brought up to date.
std::vector<Side> Mesh::fan(int vertex, int& seed) const {
  const auto at = [&](int t) { return index_of(triangles[t].vertex, vertex); };
  if (at(seed) < 0) {
    for (seed = size() - 1; at(seed) < 0;) --seed;
  }
  while (triangles[seed].neighbour[previous(at(seed))] >= 0) {
    seed = triangles[seed].neighbour[previous(at(seed))];
  }
  std::vector<Side> sides;
  for (int t = seed; t >= 0; t = triangles[t].neighbour[next(at(t))]) sides.push_back({t, at(t)});
  return sides;
}

void Mesh::grade(const std::vector<double>& shrink) {
  std::vector<int> seeds(vertices.size());
  for (int t = 0; t < size(); ++t) {
    for (int v : triangles[t].vertex) seeds[v] = t;
  }
  for (size_t c = 0; c < corners.size(); ++c) {
    if (shrink[c] >= 1) continue;
    const int vertex = corners[c].vertex;
    const Point centre = vertices[vertex].position;
    // Rings copy their sector's shape, so a wide sector would repeat its error in each.
    for (Side side : fan(vertex, seeds[vertex])) {
      const Point a = point(side.triangle, next(side.index)) - centre;
      const Point b = point(side.triangle, previous(side.index)) - centre;
      if (angle(a, b) > 0.51 * kPi) split(side, length(a) / (length(a) + length(b)));
    }
    // A steep ring resolves the corner less well, which only those with little energy can afford:
    // the inner ones, and those of a weak singularity.
    double ratio = corners[c].exponent < 1 ? 0.5 : 0.25;
    for (double scale = 1; scale > shrink[c]; scale *= ratio) {
      if (scale < 1) ratio = std::max(0.8 * ratio, 0.125);
      const std::vector<Side> sides = fan(vertex, seeds[vertex]);
      const auto too_short = [&](Side side) {
        return length(point(side.triangle, next(side.index)) - centre) < kShortestEdge;
      };
      if (std::any_of(sides.begin(), sides.end(), too_short)) break;
      // Going clockwise, the newest triangle is always the one that holds the next spoke.
      Side side = sides.back();
      split({side.triangle, next(side.index)}, 1 - ratio);
      for (side.triangle = size() - 1;;) {
        side.index = index_of(triangles[side.triangle].vertex, vertex);
        const bool last = triangles[side.triangle].neighbour[previous(side.index)] < 0;
        split({side.triangle, previous(side.index)}, ratio);
        if (last) break;
        side.triangle = size() - 1;
      }
      seeds[vertex] = side.triangle;
    }
  }
}

}  // namespace rheoduct::duct
