// Exact maps from a straight-sided mesh onto a section with curved walls. They are analytic, so
// the error of a smooth flow still falls exponentially with the order.
#pragma once

#include "duct/mesh.hpp"

namespace rheoduct::duct {

// How a point of the section moves with each coordinate of the mesh, in hydraulic diameters. The
// pair may be turned as a whole, since a fluid has no preferred direction.
struct Tangents {
  Point x{1, 0}, y{0, 1};

  Point operator*(Point step) const { return step.x * x + step.y * y; }
  Tangents operator*(const Tangents& inner) const { return {*this * inner.x, *this * inner.y}; }

  // The gradient of a function that has these slopes along the two coordinates.
  Point gradient(Point slopes) const {
    // Where two walls touch there is no room to move.
    const double determinant = cross(x, y), scale = determinant == 0 ? 0 : 1 / determinant;
    return scale * Point{y.y * slopes.x - x.y * slopes.y, x.x * slopes.y - y.x * slopes.x};
  }
};

class Chart {
 public:
  virtual ~Chart() = default;
  virtual Tangents tangents(Point on_mesh) const = 0;
  // From a point of the section, as its frame gives it.
  virtual Point to_mesh(Point p) const = 0;
};

}  // namespace rheoduct::duct
