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
  virtual ~Chart();
  Tangents tangents_at(Point on_mesh) const;
  // At many points. `parts` gets a row for each of x.x, x.y, y.x and y.y.
  virtual void tangents(const double* x, const double* y, int count, double* parts) const = 0;
  // From a point of the section, as its frame gives it.
  virtual Point to_mesh(Point p) const = 0;
};

// An annulus's mean gap in hydraulic diameters, whatever the radii.
inline constexpr double kMeanGap = 0.5;

// The maps that mesh_annulus.cpp and mesh_ellipse.cpp describe.
#define RHEODUCT_NEW_ANNULUS_CHART duct::Chart* new_annulus_chart(double inner, double eccentricity)
#define RHEODUCT_NEW_ELLIPSE_CHART duct::Chart* new_ellipse_chart(double a, double b)

}  // namespace rheoduct::duct
