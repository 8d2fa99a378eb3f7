// Rectangles and isosceles triangles: two rows of cells that lengthen away from the short side.
#include <algorithm>

#include "duct/mesher.hpp"

namespace rheoduct::duct {
namespace {

constexpr double kGrowth = 3;

void widen(double& one, double& other) {
  one = std::max(one, kThinnest * other);
  other = std::max(other, kThinnest * one);
}

// The ends of the columns: 0, `first`, then growing, and `total`.
std::vector<double> stations(double first, double total) {
  std::vector<double> x{0, first};
  for (double end = first * kGrowth; end * 1.5 < total; end *= kGrowth) x.push_back(end);
  x.push_back(total);
  return x;
}

// Far along a channel of one height the flow varies only across it, so the longer a column is, the
// more often bisection should cut it lengthwise before it shortens it.
double logical_width(double width, double height, int taper) {
  if (width < height || taper) return std::min(width, height);
  return height * std::max(height / width, 0.02);
}

// Fills 0 <= y <= height * (1 - taper * x / x.back()); a taper of 1 ends in a point.
Mesh strip(const std::vector<double>& x, double height, double middle_row, int taper) {
  Mesh mesh;
  const int columns = static_cast<int>(x.size()) - 1;
  double logical_x = 0;
  for (int c = 0; c <= columns; ++c) {
    const double top = height * (1 - taper * (x[c] / x.back()));
    if (c > 0) logical_x += logical_width(x[c] - x[c - 1], height, taper);
    for (double row : {0.0, middle_row, 1.0}) {
      mesh.vertices.push_back({{x[c], row * top}, {logical_x, row * top}});
      if (top == 0) break;
    }
  }
  const auto add = [&](int a, int b, int c) { mesh.triangles.push_back({{a, b, c}, {}}); };
  for (int c = 0; c < columns; ++c) {
    for (int v = 3 * c; v < 3 * c + 2; ++v) {
      if (taper && c == columns - 1) {
        add(v, 3 * columns, v + 1);
      } else if (taper && v == 3 * c) {
        add(v, v + 3, v + 1);
        add(v + 1, v + 3, v + 4);
      } else {
        add(v, v + 3, v + 4);
        add(v, v + 4, v + 1);
      }
    }
  }
  mesh.connect();
  return mesh;
}

}  // namespace

Domain mesh_rectangle(double width, double height) {
  widen(width, height);
  const double diameter = 2 / (1 / width + 1 / height);
  const double a = std::max(width, height) / diameter / 2;
  const double b = std::min(width, height) / diameter / 2;
  Mesh mesh = strip(stations(std::min(a / 2, b), a), b, 0.5, 0);
  mesh.make_mirror(&Point::x, a);
  mesh.make_mirror(&Point::y, b);
  mesh.corners = {{0, 2}};
  const Point axis = 1 / diameter * (height > width ? Point{0, 1} : Point{1, 0});
  return {std::move(mesh), {{}, axis, true, true, Point{a, b}}};
}

Domain mesh_isosceles(double half_base, double height) {
  widen(half_base, height);
  const double diameter = 2 * height / (1 + std::hypot(1.0, height / half_base));
  const double a = half_base / diameter, h = height / diameter;
  // The fastest fluid, where the viscosity law is not smooth, is near the incentre: put a vertex
  // there. The inradius is half the hydraulic diameter.
  constexpr double kInradius = 0.5;
  if (h >= 1.25 * a) {
    Mesh mesh = strip(stations(kInradius, h), a, 0.5, 1);
    mesh.make_mirror(&Point::y, 0);
    if (h < 2 * a) mesh.corners = {{static_cast<int>(mesh.vertices.size()) - 1, 2}};
    mesh.corners.push_back({2, 2});
    return {std::move(mesh), {{}, {0, 1 / diameter}, false, true, {}}};
  }
  Mesh mesh = strip(stations(kInradius, a), h, kInradius / h, 1);
  mesh.make_mirror(&Point::x, 0);
  mesh.corners = {{2, std::min(2.0, kPi / (2 * std::atan2(a, h)))}};
  return {std::move(mesh), {{}, {1 / diameter, 0}, true, false, {}}};
}

}  // namespace rheoduct::duct
