// First meshes. Lengths are in hydraulic diameters.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "duct/chart.hpp"
#include "duct/mesh.hpp"

namespace rheoduct::duct {

// Takes the section's own coordinates to the mesh's: shift, scale and turn, then fold.
struct Frame {
  Point origin;
  Point axis{1, 0};  // The mesh's x axis, over the hydraulic diameter.
  bool fold_x = false, fold_y = false;
  std::optional<Point> far_corner;  // If there is one, the mesh measures back from it.

  Point to_mesh(Point p) const {
    p = {dot(axis, p - origin), cross(axis, p - origin)};
    p = {fold_x ? std::abs(p.x) : p.x, fold_y ? std::abs(p.y) : p.y};
    return far_corner ? *far_corner - p : p;
  }
};

struct Domain {
  Mesh mesh;
  Frame frame;
  // The relative error that rounding may leave in f Re, however fine the mesh.
  double rounding = 2e-11;
  std::shared_ptr<const Chart> chart =
      nullptr;  // Between the frame and the mesh, for curved walls.
};

// The least ratio of a section's short side to its long one. f Re is within about as much of its
// limit.
inline constexpr double kThinnest = 1e-11;

// A quarter of the rectangle that is centred on the origin.
Domain mesh_rectangle(double width, double height);

// Half of the triangle whose base is centred on the origin, with its apex at (0, height).
Domain mesh_isosceles(double half_base, double height);

// A quarter of the ellipse that is centred on the origin.
Domain mesh_ellipse(double width, double height);

// Half of the annulus whose outer circle is centred on the origin.
Domain mesh_annulus(double inner_diameter, double outer_diameter, double eccentricity);
// An annulus's inner radius, in hydraulic diameters.
double inner_radius_of(double inner_diameter, double outer_diameter);

// A simple polygon, in either sense, or half of it if it has a line of symmetry. Similar polygons
// get the same mesh, unless `keep_axes` forbids turning them.
Domain mesh_polygon(std::vector<Point> outline, bool keep_axes);

}  // namespace rheoduct::duct
