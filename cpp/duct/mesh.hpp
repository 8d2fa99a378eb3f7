// A conforming triangle mesh and the local operations that refine it.
#pragma once

#include <array>
#include <cmath>
#include <vector>

namespace rheoduct::duct {

inline constexpr double kPi = 3.14159265358979323846;

struct Point {
  double x = 0, y = 0;
};

inline Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
inline Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
inline Point operator*(double s, Point a) { return {s * a.x, s * a.y}; }
inline double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
inline double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
inline double length(Point a) { return std::sqrt(dot(a, a)); }

// The angle that turns direction a anticlockwise onto direction b, in [0, 2 pi).
inline double angle(Point a, Point b) {
  const double turn = std::atan2(cross(a, b), dot(a, b));
  return turn < 0 ? turn + 2 * kPi : turn;
}

inline std::array<double, 3> barycentric(const std::array<Point, 3>& corner, Point p) {
  const Point first = corner[1] - corner[0], second = corner[2] - corner[0];
  const double scale = 1 / cross(first, second);
  const double b1 = cross(p - corner[0], second) * scale, b2 = cross(first, p - corner[0]) * scale;
  return {1 - b1 - b2, b1, b2};
}

// What lies across a side that has no neighbour.
inline constexpr int kWall = -1;
inline constexpr int kMirror = -2;

inline int next(int i) { return i == 2 ? 0 : i + 1; }
inline int previous(int i) { return i == 0 ? 2 : i - 1; }

struct Vertex {
  Point position;
  // Where the vertex lies when long thin cells are squeezed square. Bisection measures edges
  // there, so a slender duct keeps its slender cells.
  Point logical;
};

struct Triangle {
  std::array<int, 3> vertex;     // Anticlockwise.
  std::array<int, 3> neighbour;  // Across the side opposite each vertex; or kWall, kMirror.
  int origin = 0;                // The triangle that held this one at the last mark_origins().
  int cuts = 0;                  // Bisections still owed.
};

// A corner of the section, where the velocity behaves as distance^exponent.
struct Corner {
  int vertex;
  double exponent;
};

struct Side {
  int triangle, index;
};

class Mesh {
 public:
  std::vector<Vertex> vertices;
  std::vector<Triangle> triangles;
  std::vector<Corner> corners;

  int size() const { return static_cast<int>(triangles.size()); }
  Point point(int triangle, int i) const {
    return vertices[triangles[triangle].vertex[i]].position;
  }
  Point logical(int triangle, int i) const {
    return vertices[triangles[triangle].vertex[i]].logical;
  }
  // The vertices by rising number: the order in which two neighbours agree on every edge.
  std::array<int, 3> sorted_vertices(int triangle) const;
  std::array<Point, 3> sorted_points(int triangle) const;

  // Finds the neighbours; every outer side becomes a wall.
  void connect();
  // Makes a mirror of each outer side on the line where `coordinate` is `value`.
  void make_mirror(double Point::* coordinate, double value);
  void mark_origins();
  // Triangle order[t] becomes triangle t.
  void renumber(const std::vector<int>& order);

  // The same edge, seen from the neighbour.
  Side twin(Side side) const;
  // Puts a vertex on the side, this fraction of the way along it, and returns its number.
  int split(Side side, double fraction = 0.5);
  // Replaces the side by the other diagonal of its quadrilateral.
  void flip(Side side);
  // Follows longest sides from a triangle to an edge that is the longest on both its sides.
  Side terminal_side(int triangle) const;

  // Pays every triangle's cuts by Rivara's longest-edge bisection.
  void bisect();
  // Cuts rings around corners[i] until its triangles are at most shrink[i] of their size.
  void grade(const std::vector<double>& shrink);

 private:
  int longest_side(int triangle) const;
  int halve(Side side, int middle);
  void repoint(int triangle, int from, int to);
  std::vector<Side> fan(int vertex, int& seed) const;
};

}  // namespace rheoduct::duct
